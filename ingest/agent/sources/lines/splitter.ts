import { isAscii } from 'node:buffer';
import { decodeText } from '../../../files/text.js';

export const MAX_LINE_BYTES = 16 * 1024;

/** Cuts bytes into lines at CR or LF. A line over the limit comes out as null, and is never held whole. */
export class LineSplitter {
  /** One character for each byte. */
  private rest = '';
  private overlong = false;
  private afterCr = false;

  push(bytes: Buffer): (string | null)[] {
    const text = bytes.toString('latin1');
    const pieces = (this.rest + (this.afterCr && text.startsWith('\n') ? text.slice(1) : text)).split(/\r\n?|\n/);
    const ascii = isAscii(bytes);
    if (text !== '') this.afterCr = text.endsWith('\r');
    this.rest = pieces.pop() ?? '';
    const lines = pieces.map((piece, i) =>
      piece.length > MAX_LINE_BYTES || (i === 0 && this.overlong) ? null : ascii && i > 0 ? piece : decode(piece),
    );
    if (pieces.length > 0) this.overlong = false;
    if (this.rest.length > MAX_LINE_BYTES) [this.rest, this.overlong] = ['', true];
    return lines;
  }

  /** What came after the last line end. */
  end(): string | null {
    return this.overlong ? null : decode(this.rest);
  }
}

function decode(piece: string): string {
  const bytes = Buffer.from(piece, 'latin1');
  return isAscii(bytes) ? piece : decodeText(bytes);
}
