import type { Statements } from '../storage/database.js';

/** A tally takes frames until it has this many values, so a run has a few thousand however small its frames are. */
const TALLY_VALUES = 4096;

/** Up to a time, some streams gave this many values more. */
export interface Tally {
  readonly untilUs: number;
  readonly values: number;
}

/** How many values the streams gave, and when. It tells the size of a run without reading a frame. */
export class Tallies {
  /** The values that it has been given to count since the journal was opened. */
  taken = 0;

  constructor(private readonly sql: Statements) {}

  add(stream: number, frameId: number, untilUs: number, values: number): void {
    if (values === 0) return;
    this.taken += values;
    const { changes } = this.sql(
      `UPDATE tallies SET last_frame = ?, until_us = max(until_us, ?), cells = cells + ?
       WHERE stream = ? AND cells < ${TALLY_VALUES} AND first_frame = (SELECT max(first_frame) FROM tallies WHERE stream = ?)`,
    ).run(frameId, untilUs, values, stream, stream);
    if (changes === 0)
      this.sql('REPLACE INTO tallies VALUES (?, ?, ?, ?, ?)').run(stream, frameId, frameId, untilUs, values);
  }

  /** In order of time. */
  between(streams: readonly number[], fromUs: number, toUs: number): Tally[] {
    return this.sql<Tally>(
      `SELECT until_us AS untilUs, cells AS "values" FROM tallies
       WHERE stream IN (SELECT value FROM json_each(?)) AND until_us BETWEEN ? AND ? ORDER BY until_us`,
    ).all(JSON.stringify(streams), fromUs, toUs);
  }

  /** Drops those up to a frame that no unfinished run reaches back to. */
  prune(throughId: number): void {
    this.sql(
      `DELETE FROM tallies WHERE last_frame <= ? AND NOT EXISTS (
         SELECT 1 FROM windows INDEXED BY windows_unfinished WHERE outcome IS NULL AND start_us <= tallies.until_us
         AND bench = (SELECT bench FROM streams WHERE streams.id = tallies.stream))`,
    ).run(throughId);
  }
}
