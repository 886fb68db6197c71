import type { Statements } from '../storage/database.js';

/** A source's clock minus the recorder's. The truth is within `errorUs` either way. */
export interface ClockOffset {
  readonly offsetUs: number;
  readonly errorUs: number;
}

/** An offset, and when it held, on the recorder's clock. */
export interface ClockSpell extends ClockOffset {
  readonly id: number;
  readonly fromUs: number;
  readonly toUs: number;
}

const SELECT = `SELECT id, offset_us AS offsetUs, error_us AS errorUs, from_us AS fromUs, to_us AS toUs
  FROM clocks WHERE stream = ? ORDER BY id DESC`;

/** What has been measured of each stream's clock. A step starts a new spell. */
export class Clocks {
  constructor(private readonly sql: Statements) {}

  /** Newest first. */
  all(stream: number): ClockSpell[] {
    return this.sql<ClockSpell>(SELECT).all(stream);
  }

  latest(stream: number): ClockSpell | undefined {
    return this.sql<ClockSpell>(`${SELECT} LIMIT 1`).get(stream);
  }

  begin(stream: number, { offsetUs, errorUs }: ClockOffset, atUs: number): void {
    const insert = this.sql('INSERT INTO clocks (stream, offset_us, error_us, from_us, to_us) VALUES (?, ?, ?, ?, ?)');
    insert.run(stream, offsetUs, errorUs, atUs, atUs);
  }

  extend(spell: number, { offsetUs, errorUs }: ClockOffset, atUs: number): void {
    this.sql('UPDATE clocks SET offset_us = ?, error_us = ?, to_us = ? WHERE id = ?').run(
      offsetUs,
      errorUs,
      atUs,
      spell,
    );
  }
}
