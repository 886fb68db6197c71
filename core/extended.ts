/**
 * The same as `{ ...base, ...more }`, for what is made once for each event. Where such a spread adds a key, Node.js 20
 * gives every copy a shape of its own, which takes several times the time and the memory, and slows all that reads it.
 */
export function extended<A extends object, const B extends object>(base: A, more: B): Omit<A, keyof B> & B {
  return Object.assign({}, base, more);
}
