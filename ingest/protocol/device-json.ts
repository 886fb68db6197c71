/** How C, Python and Arduino print a number that is none: `nan`, `-nan(ind)`, `inf`, `Infinity`, `ovf`. */
const NO_NUMBER = String.raw`[+-]?(?:nan(?:\(\w{0,16}\))?|inf(?:inity)?|ovf)`;
const WHOLE = new RegExp(`^${NO_NUMBER}$`, 'i');
/** Strings are matched too, even one that never ends, so that what is in them is passed over. */
const STRING_OR_BARE = new RegExp(String.raw`"(?:[^"\\]|\\.?)*"?|${NO_NUMBER}`, 'gis');

export const isNoNumber = (text: string): boolean => WHOLE.test(text);

/** JSON as devices write it: a bare `nan` or `inf` is read as null. Throws as `JSON.parse` does. */
export function parseDeviceJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(STRING_OR_BARE, (found) => (found.startsWith('"') ? found : 'null')));
  }
}
