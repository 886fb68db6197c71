import type { OpeningDetails } from '../../core/run/run.js';
import type { Statements } from '../storage/database.js';

/** What the operator said of the triggered runs from a moment on. Null details disarm the trigger. */
export interface Arming {
  readonly sinceUs: number;
  readonly details: OpeningDetails | null;
}

/** Each bench's trigger: how far it has read, and how it has been armed. */
export class Triggers {
  constructor(private readonly sql: Statements) {}

  /** The journal does not look inside it. */
  progress(bench: string): string | undefined {
    return this.sql<{ state: string }>('SELECT state FROM triggers WHERE bench = ?').get(bench)?.state;
  }

  saveProgress(bench: string, state: string): void {
    this.sql('REPLACE INTO triggers VALUES (?, ?)').run(bench, state);
  }

  forgetProgress(bench: string): void {
    this.sql('DELETE FROM triggers WHERE bench = ?').run(bench);
  }

  /** A request that comes again changes nothing, and answers false. */
  arm(bench: string, request: string, { sinceUs, details }: Arming): boolean {
    const insert = this.sql('INSERT OR IGNORE INTO armings (request, bench, since_us, details) VALUES (?, ?, ?, ?)');
    return insert.run(request, bench, sinceUs, JSON.stringify(details)).changes > 0;
  }

  /** The operator's last word before a moment. Older ones are kept because samples can be late. */
  armingAt(bench: string, atUs = Number.MAX_SAFE_INTEGER): Arming | undefined {
    const row = this.sql<{ sinceUs: number; details: string }>(
      'SELECT since_us AS sinceUs, details FROM armings WHERE bench = ? AND since_us <= ? ORDER BY id DESC LIMIT 1',
    ).get(bench, atUs);
    return row && { sinceUs: row.sinceUs, details: JSON.parse(row.details) };
  }
}
