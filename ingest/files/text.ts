import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { reach } from '../../core/progress.js';
import { errorAt, MAX_ROW_LENGTH } from './table.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

const BYTE_ORDER_MARKS: readonly (readonly [string, Encoding])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const SAMPLE_LENGTH = 1024;
/** A file is read in few calls, and handed on in pieces that are small enough to be cheap to throw away. */
const [READ_BYTES, PIECE_BYTES] = [1 << 20, 1 << 16];

/** `bytes` may be only the start of a file, and end inside a character. */
export function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // In UTF-16, every other byte of Latin text is zero.
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const [even, odd] = [0, 1].map((side) => sample.filter((byte, i) => byte === 0 && i % 2 === side).length);
  if (Math.abs(odd - even) > sample.length / 4) return odd > even ? 'utf-16le' : 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

/** Text from UTF-8, UTF-16 or Windows-1252, without its byte-order mark. Line ends stay as they are. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = encodingOf(buffer);
  if (/^utf-(16|32)/.test(encoding) || isUtf8(buffer)) return iconv.decode(buffer, encoding);
  // Line by line, since a UTF-8 file may have been added to by a program that writes Windows-1252.
  return buffer.toString('latin1').replace(/[^\r\n]+/g, (line) => {
    if (!/[\x80-\xff]/.test(line)) return line;
    const lineBytes = Buffer.from(line, 'latin1');
    return iconv.decode(lineBytes, isUtf8(lineBytes) ? 'utf-8' : 'windows-1252');
  });
}

/** A stray control character is forgiven, and so are the zeros that a power cut leaves at the end. */
export function isText(head: Buffer): boolean {
  const [sample] = decodeText(head.subarray(0, SAMPLE_LENGTH)).split(/(?<=[^\0])\0+$/);
  const controls = [...sample].filter((c) => c < '\t' || (c > '\r' && c < '\x1a'));
  return controls.length <= sample.length / 100;
}

/** A file's bytes, in one buffer that is filled again after each yield. */
export async function* streamBytes(path: string): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const file = await open(path);
  try {
    const { size } = await file.stat();
    for (let done = 0; ; reach(done / size)) {
      const { bytesRead } = await file.read(buffer);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
      done += bytesRead;
    }
  } finally {
    await file.close();
  }
}

/** The whole file as text, piece by piece, in the encoding that its `head` shows. */
export async function* streamText(path: string, head: Buffer): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encodingOf(head));
  for await (const bytes of streamBytes(path)) {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield decoder.write(bytes.subarray(at, at + PIECE_BYTES));
  }
  yield decoder.end() ?? '';
}

/** Enough text to tell a format by. */
export const startOfText = (head: Buffer): string => decodeText(head.subarray(0, 8 * SAMPLE_LENGTH)).trimStart();

/** `ended` is false for a last line with no line end, which may have been cut. */
export async function eachLine(
  path: string,
  head: Buffer,
  take: (text: string, line: number, ended: boolean) => void,
): Promise<void> {
  let unread = '';
  let line = 1;
  for await (const piece of streamText(path, head)) {
    // A CR at the very end may be half of a CRLF.
    const lines = (unread + piece).split(/\r\n|\n|\r(?!$)/);
    unread = lines.pop() ?? '';
    for (const text of lines) take(text, line++, true);
    if (unread.length > MAX_ROW_LENGTH) {
      throw errorAt(path, line, null, `the row is over the limit of ${MAX_ROW_LENGTH} characters; check the export`);
    }
  }
  if (unread.replaceAll('\0', '').trim() !== '') take(unread, line, unread.endsWith('\r'));
}
