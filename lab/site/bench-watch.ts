import { existsSync } from 'node:fs';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import { type BenchFile, benchFrom } from './benches.js';
import { readYamlText } from './yaml-text.js';

/** An editor may save in several writes, and half a file can be a valid one that lacks its limits. */
const QUIET_MS = 300;
const MOST_WAITS = 4;

type Content =
  { readonly text: string; readonly failure?: never } | { readonly failure: string; readonly text?: never };

const block = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Follows a bench file through its edits. It compares contents, so saving by rename or with an old date is seen too. */
export class BenchWatch {
  /** The last good one. */
  bench: Bench;
  /** Why the file as it stands cannot be used. */
  problem?: string;
  readonly path: string;
  private seen: Content;
  /** When `seen` was first read; undefined once it has been judged. */
  private changedMs?: number;

  constructor({ bench, path }: BenchFile) {
    [this.bench, this.path, this.seen] = [bench, path, { text: bench.text }];
  }

  /** An edit counts once the file has stayed the same for a moment. */
  poll(): void {
    const content = this.read();
    if (content.text !== this.seen.text || content.failure !== this.seen.failure) {
      [this.seen, this.changedMs] = [content, performance.now()];
    } else if (this.changedMs !== undefined && performance.now() - this.changedMs >= QUIET_MS) {
      this.changedMs = undefined;
      this.problem = content.text === undefined ? content.failure : this.take(content.text);
    }
  }

  /** For when it cannot be put off: if the file has only just changed, this blocks until that moment has passed. */
  settle(): void {
    this.poll();
    for (let waits = 0; this.changedMs !== undefined && waits < MOST_WAITS; waits++) {
      block(this.changedMs + QUIET_MS + 1 - performance.now());
      this.poll();
    }
  }

  private read(): Content {
    try {
      return { text: readYamlText(this.path) };
    } catch (error) {
      const gone = !existsSync(this.path);
      return {
        failure: gone ? `${this.path} is gone; put it back` : `${this.path} cannot be read: ${messageOf(error)}`,
      };
    }
  }

  /** Gives the reason if it does not. */
  private take(text: string): string | undefined {
    if (text === this.bench.text) return undefined;
    try {
      const [bench, { name }] = [benchFrom(text, this.path), this.bench];
      if (bench.name !== name) {
        return `${this.path} now names the bench ${bench.name}, not ${name}; change it back, or restart the recorder and its agents`;
      }
      this.bench = bench;
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
}
