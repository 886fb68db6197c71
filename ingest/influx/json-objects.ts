const MAX_CHARACTERS = 64 * 1024 * 1024;

/** The text is not a row of whole JSON objects. */
export class NotJson extends Error {}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new NotJson('it is not JSON');
  }
}

/**
 * The JSON objects of a stream, each as soon as it closes, whether or not white space parts them. Only their ends are
 * looked for here: reading them is left to JSON.parse, which is far quicker than any parser in JavaScript.
 */
export async function* jsonObjects(pieces: AsyncIterable<string> | Iterable<string>): AsyncGenerator<unknown> {
  const marks = /["{}\\]/g;
  let [open, depth, inString] = ['', 0, false];
  /** 1 when the last piece ended in a backslash. */
  let escaped = 0;
  for await (const piece of pieces) {
    let start = 0;
    let at = escaped;
    while (at < piece.length) {
      if (depth === 0 && !/^\s*(\{|$)/.test(piece.slice(at))) throw new NotJson('it is not JSON');
      marks.lastIndex = at;
      if (!marks.test(piece)) break;
      at = marks.lastIndex;
      const mark = piece[at - 1];
      if (mark === '\\') at++;
      else if (mark === '"') inString = !inString;
      else if (inString) continue;
      else if (mark === '{') depth++;
      else if (--depth === 0) {
        yield parsed(open + piece.slice(start, at));
        [open, start] = ['', at];
      }
    }
    escaped = Math.max(0, at - piece.length);
    if (depth > 0) open += piece.slice(start);
    if (open.length > MAX_CHARACTERS) throw new Error('a chunk is over the limit of 64 MiB');
  }
  if (depth > 0) throw new NotJson('it ends in the middle');
}
