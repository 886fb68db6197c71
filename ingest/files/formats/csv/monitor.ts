/** A serial monitor puts the time of arrival before each line. Lines arrive in bursts, so it is no time of sampling. */
import { MAX_ROW_LENGTH } from '../../table.js';

const STAMP = /^(?:\d\d?:\d\d:\d\d(?:[.,:]\d+)? -?>|\[\d\d:\d\d:\d\d[.,:]\d+\]) ?/gm;
const SAMPLE_LENGTH = 8192;

export const stripStamps = (text: string): string => text.replace(STAMP, '');

export function hasMonitorStamps(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  return (sample.match(STAMP)?.length ?? 0) * 2 > sample.split(/[\r\n]+/).length - 1;
}

export async function* withoutStamps(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let unread = '';
  for await (const piece of pieces) {
    const text = unread + piece;
    // The reader of rows refuses a line that is too long.
    const end =
      text.length > MAX_ROW_LENGTH ? text.length : Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
    unread = text.slice(end);
    yield stripStamps(text.slice(0, end));
  }
  yield stripStamps(unread);
}
