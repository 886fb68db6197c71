const MOST_KEPT = 10_000;

/** Works a text's result out once, for what every frame asks again. Beyond a limit it starts afresh. */
export function remembered<T>(make: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    let result = known.get(text);
    if (result !== undefined) return result;
    result = make(text);
    if (known.size >= MOST_KEPT) known.clear();
    known.set(text, result);
    return result;
  };
}
