import type { Log } from '../../../protocol/link.js';

const FIRST_REPORTS = 3;
const REPEAT_MS = 10_000;
const MAX_NOTICES = 100;

/** Counts what goes wrong, and reports it without flooding the log. */
export class Problems {
  private readonly kinds = new Map<string, { count: number; reportedMs: number }>();
  private readonly noticed = new Set<string>();

  constructor(private readonly log: Log) {}

  /** `kind` is a plural, such as `bad lines`. */
  add(kind: string, detail: string): void {
    const tally = this.kinds.get(kind) ?? { count: 0, reportedMs: 0 };
    this.kinds.set(kind, tally);
    if (++tally.count > FIRST_REPORTS && performance.now() - tally.reportedMs < REPEAT_MS) return;
    tally.reportedMs = performance.now();
    this.log(`WARNING: ${kind} (${tally.count} so far): ${detail}`);
  }

  once(key: string, message: string): void {
    if (this.noticed.has(key) || this.noticed.size >= MAX_NOTICES) return;
    this.noticed.add(key);
    this.log(message);
  }

  reportTotals(): void {
    for (const [kind, { count }] of this.kinds) this.log(`${kind}: ${count} in all`);
  }
}
