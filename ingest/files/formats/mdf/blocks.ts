/** An MDF 4 file is a graph of blocks: each has a kind, links to others, and fields. */
import type { InputError } from '../../../../core/errors.js';
import { type ByteFile, damaged, Fields } from '../binary/bytes.js';

export const HEADER_BYTES = 24;
/** Of the blocks that describe data, as against those that hold them. */
const MAX_DESCRIPTION_BYTES = 200e6;
const MAX_TEXT_BYTES = 4096;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export interface Block {
  readonly kind: string;
  readonly links: readonly number[];
  readonly fields: Fields;
}

export class Blocks {
  /** Something that the file refers to lies beyond its end. */
  cut = false;
  private readonly visited = new Set<number>();
  private described = 0;

  constructor(readonly file: ByteFile) {}

  damaged(problem: string): InputError {
    return damaged(this.file.path, problem);
  }

  /** Undefined for a link to nothing, or beyond the end. */
  header(at: number | undefined): { kind: string; length: number; links: number } | undefined {
    if (!at || !this.reaches(at, HEADER_BYTES)) return undefined;
    const bytes = this.file.read(at, HEADER_BYTES);
    const [length, links] = [8, 16].map((offset) => Number(bytes.readBigUInt64LE(offset)));
    const id = bytes.toString('latin1', 0, 4);
    if (!/^##[A-Z]{2}$/.test(id) || length < HEADER_BYTES + 8 * links)
      throw this.damaged(`no block starts at byte ${at}`);
    return { kind: id.slice(2), length, links };
  }

  block(at: number | undefined, ...kinds: string[]): Block | undefined {
    const header = this.header(at);
    if (!at || !header) return undefined;
    const { kind, length } = header;
    if (!kinds.includes(kind)) throw this.damaged(`the block at byte ${at} is ${kind}, where ${kinds[0]} belongs`);
    if (!this.reaches(at, length)) return undefined;
    this.described += length;
    if (this.described > MAX_DESCRIPTION_BYTES)
      throw this.damaged(`it takes over ${MAX_DESCRIPTION_BYTES / 1e6} MB to describe its channels`);
    const fields = new Fields(this.file.read(at, length), true, () =>
      this.damaged(`the ${kind} block at byte ${at} is too short`),
    );
    fields.skip(HEADER_BYTES);
    return { kind, links: Array.from({ length: header.links }, () => fields.u64()), fields };
  }

  /** A block that has one place in the file's tree is met once, or its links go round. */
  visit(at: number): void {
    if (this.visited.has(at)) throw this.damaged(`two links lead to the block at byte ${at}`);
    this.visited.add(at);
  }

  /** Each block's first link is to the next. */
  *list(first: number | undefined, kind: string): Generator<Block> {
    for (let at = first; at; ) {
      this.visit(at);
      const block = this.block(at, kind);
      if (!block) return;
      yield block;
      [at] = block.links;
    }
  }

  /** Empty for a link to nothing, and undefined where the text is cut off. */
  text(at: number | undefined): string | undefined {
    if (!at) return '';
    const block = this.block(at, 'TX', 'MD');
    if (!block) return undefined;
    const [text] = block.fields.take(Math.min(block.fields.left, MAX_TEXT_BYTES)).toString().split('\0', 1);
    if (block.kind === 'TX') return text.trim();
    const inner = /<TX[^<>]*>([^<]*)/.exec(text)?.[1] ?? '';
    return inner
      .replace(/&(amp|lt|gt|quot|apos);/g, (_, name) => ENTITIES[name])
      .replace(/&#(x[\da-f]{1,4}|\d{1,5});/gi, (_, code) => String.fromCharCode(Number(`0${code}`)))
      .trim();
  }

  private reaches(at: number, length: number): boolean {
    const holds = this.file.holds(at, length);
    this.cut ||= !holds;
    return holds;
  }
}
