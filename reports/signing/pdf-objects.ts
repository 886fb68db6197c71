/** A name is a string, text is a Buffer and a dictionary is a Map. */
export type Value = number | string | Buffer | Reference | Value[] | Dictionary;
export type Dictionary = Map<string, Value>;
export interface Reference {
  readonly to: number;
}

export interface PdfObject {
  readonly id: number;
  readonly value: Value;
  readonly stream?: Buffer;
}

const MAX_DEPTH = 32;
const MAX_TOKENS = 2_000_000;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', '\n': '' };
const TOKEN = /\s*(<<|>>|[[\](]|<[\da-f\s]*>|\d{1,10} \d{1,5} R\b|\/?[^\s/[\]()<>]+|\/)/iy;

/** Its methods give undefined where the file is damaged, and never move back: reading takes linear time. */
class Cursor {
  at = 0;
  tokens = 0;
  constructor(private readonly text: string) {}

  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  token(): string | undefined {
    return ++this.tokens > MAX_TOKENS ? undefined : this.match(TOKEN)?.[1];
  }

  value(token: string | undefined, depth = 0): Value | undefined {
    if (token === undefined || token === 'endobj' || depth > MAX_DEPTH) return undefined;
    if (token === '[') return this.items(']', depth);
    if (token === '<<') {
      const items = this.items('>>', depth);
      return items && new Map(pairsOf(items).map(([key, value]) => [String(key), value]));
    }
    if (token === '(') return this.literal();
    if (token[0] === '<') return Buffer.from(token.replace(/[<>\s]+/g, ''), 'hex');
    if (token[0] === '/') return token.slice(1).replace(/#([\da-f]{2})/gi, (_, hex) => character(hex, 16));
    return token.endsWith(' R') ? { to: Number.parseInt(token, 10) } : Number(token);
  }

  private items(closer: string, depth: number): Value[] | undefined {
    const items: Value[] = [];
    for (let token = this.token(); token !== closer; token = this.token()) {
      const item = this.value(token, depth + 1);
      if (item === undefined) return undefined;
      items.push(item);
    }
    return items;
  }

  private literal(): Buffer | undefined {
    const start = this.at;
    for (let open = 1; open > 0; ) {
      const next = this.text[this.at++];
      if (next === undefined) return undefined;
      if (next === '\\') this.at++;
      else if (next === '(') open++;
      else if (next === ')') open--;
    }
    const plain = this.text
      .slice(start, this.at - 1)
      .replace(/\\(?:([0-7]{1,3})|(.))/gs, (_, octal, other) =>
        octal ? character(octal, 8) : (ESCAPES[other] ?? other),
      );
    return Buffer.from(plain, 'latin1');
  }
}

const character = (code: string, base: number): string => String.fromCharCode(Number.parseInt(code, base));

export const pairsOf = (items: readonly Value[]): [Value, Value][] =>
  Array.from({ length: items.length >> 1 }, (_, i) => [items[2 * i], items[2 * i + 1]]);

export const entry = (value: Value | undefined, key: string): Value | undefined =>
  value instanceof Map ? value.get(key) : undefined;

/**
 * The objects of a PDF in the order written. The cross-reference table is not trusted, so a damaged or cut file
 * gives what is left of it. Objects packed in object streams, which we never write, are not seen.
 */
export function* objectsOf(pdf: Buffer): Generator<PdfObject> {
  const cursor = new Cursor(pdf.toString('latin1'));
  const header = /\b(\d{1,10}) \d{1,5} obj\b/g;
  const streamStart = /\s{0,8}stream\r?\n/y;
  for (let found = cursor.match(header); found && cursor.tokens < MAX_TOKENS; found = cursor.match(header)) {
    const value = cursor.value(cursor.token());
    if (value === undefined) continue;
    const length = entry(value, 'Length');
    const hasStream = typeof length === 'number' && length >= 0 && cursor.match(streamStart);
    const stream = hasStream ? pdf.subarray(cursor.at, cursor.at + length) : undefined;
    cursor.at += stream?.length ?? 0;
    yield { id: Number(found[1]), value, stream };
  }
}
