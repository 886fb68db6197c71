import { type Part, partKey, toMicroseconds } from '../../core/parts/part.js';
import type { Finding } from '../../core/run/findings.js';
import type { Verdict } from '../../core/run/result.js';
import type { OpeningDetails } from '../../core/run/run.js';
import type { Statements } from '../storage/database.js';
import { Triggers } from './triggers.js';

export interface RunOutcome {
  readonly id: string;
  readonly verdict: Verdict;
  /** The certificate's path on the recorder's machine. */
  readonly certificate: string | null;
  /** The deciding findings and measurements, as sentences in English. An older recorder gives neither this nor `simulated`. */
  readonly reasons?: string[];
  readonly simulated?: boolean;
  /** For a run in parts: the id of the long test. The verdict and the certificate are then the whole test's, and `id` is its last part. */
  readonly test?: string;
  /** It is void or, if its id is empty, in the ledger as a run that could not be sealed. */
  readonly abandoned?: boolean;
}

/** A part of a run is sealed, and the run goes on. */
export interface Handover {
  /** Where the sealed part's samples end. */
  readonly endUs: number;
  /** The next part, and where its samples begin. */
  readonly part: Part;
  readonly startUs: number;
}

/** Why a run is given up, and by whom. */
export interface Abandonment {
  readonly reason: string;
  readonly by: string;
}

/** A run as the journal knows it: a window on a bench's samples, in their own clock. Both ends are included. */
export interface RunWindow {
  /** Unique and stable. */
  readonly key: string;
  readonly bench: string;
  /** The stream that opened it in-band, and the only one in it; null for a run of the whole bench. */
  readonly ownStream: number | null;
  /** Streams that were over before it opened, although their times reach into it: replays faster than real time. */
  readonly leftOut: readonly number[];
  readonly startUs: number;
  readonly endUs: number | null;
  readonly details: OpeningDetails;
  readonly findings: readonly Finding[];
  /** When the operator opened it, on the recorder's clock; null if no operator did. */
  readonly openedUs: number | null;
  readonly triggered: boolean;
  /** The recorder was stopped, or cut off from the broker, during it. */
  readonly interrupted: boolean;
  /** It is to be finished without waiting for any source. */
  readonly forced: boolean;
  readonly abandonment: Abandonment | null;
  readonly outcome: RunOutcome | null;
  /** A full journal has given up frames of it, so only the archive has it whole. */
  readonly freed: boolean;
  /** Once parts of it are sealed: the one that is left, of which `startUs` is the start. */
  readonly part: Part | null;
}

type Row = Pick<RunWindow, 'key' | 'bench' | 'ownStream' | 'startUs' | 'endUs' | 'openedUs'> &
  Record<'leftOut' | 'details' | 'findings', string> &
  Record<'forced' | 'triggered' | 'interrupted' | 'freed', number> &
  Record<'outcome' | 'abandonment' | 'part', string | null>;

const SELECT = `SELECT key, bench, own_stream AS ownStream, left_out AS leftOut, start_us AS startUs, end_us AS endUs,
  opened_us AS openedUs, triggered, interrupted, details, findings, forced, abandonment, outcome, freed, part FROM windows`;

const fromRow = (row: Row): RunWindow => ({
  ...row,
  leftOut: JSON.parse(row.leftOut),
  details: JSON.parse(row.details),
  findings: JSON.parse(row.findings),
  forced: row.forced === 1,
  triggered: row.triggered === 1,
  interrupted: row.interrupted === 1,
  freed: row.freed > 0,
  abandonment: JSON.parse(row.abandonment ?? 'null'),
  part: JSON.parse(row.part ?? 'null'),
  outcome: row.outcome === null ? null : JSON.parse(row.outcome),
});

/** When the run began, whatever has been sealed of it since. */
export const beginningOf = ({ startUs, part }: RunWindow): number => startUs - toMicroseconds(part?.offset_s ?? 0);

type NewWindow = Pick<RunWindow, 'key' | 'bench' | 'ownStream' | 'leftOut' | 'startUs' | 'details'> &
  Partial<Pick<RunWindow, 'openedUs' | 'triggered'>>;

export class Windows {
  readonly triggers: Triggers;

  constructor(private readonly sql: Statements) {
    this.triggers = new Triggers(sql);
  }

  /** Opening it again changes nothing. */
  open(window: NewWindow): void {
    const { key, bench, ownStream, leftOut, startUs, details, openedUs = null, triggered = false } = window;
    this.sql(
      `INSERT OR IGNORE INTO windows (key, bench, own_stream, left_out, start_us, details, opened_us, triggered, findings)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, '[]')`,
    ).run(
      key,
      bench,
      ownStream,
      JSON.stringify(leftOut),
      startUs,
      JSON.stringify(details),
      openedUs,
      Number(triggered),
    );
  }

  /** Moves its start back. */
  widen(key: string, startUs: number, leftOut: readonly number[]): void {
    this.sql('UPDATE windows SET start_us = ?, left_out = ? WHERE key = ?').run(startUs, JSON.stringify(leftOut), key);
  }

  /** Notes on the bench's runs that the recorder was not listening before this moment. */
  interrupt(bench: string, atUs: number): void {
    this.sql(
      'UPDATE windows SET interrupted = 1 WHERE bench = ? AND outcome IS NULL AND (end_us IS NULL OR end_us > ?)',
    ).run(bench, atUs);
  }

  /** Whether an operator's run takes in this moment. */
  operatorHas(bench: string, timeUs: number): boolean {
    const covering = this.sql(
      'SELECT 1 FROM windows WHERE bench = ? AND opened_us NOT NULL AND start_us <= ? AND (end_us IS NULL OR end_us >= ?)',
    );
    return covering.get(bench, timeUs, timeUs) !== undefined;
  }

  /** The first closing holds. No run ends before a part of it that is sealed. */
  close(key: string, endUs: number, findings: readonly Finding[] = []): void {
    const update = this.sql(
      'UPDATE windows SET end_us = max(?, coalesce(cut_us, 0)), findings = ? WHERE key = ? AND end_us IS NULL',
    );
    update.run(endUs, JSON.stringify([...(this.get(key)?.findings ?? []), ...findings]), key);
  }

  noteOnUnfinished(finding: Finding): void {
    const update = this.sql(
      "UPDATE windows SET findings = json_insert(findings, '$[#]', json(?)) WHERE outcome IS NULL",
    );
    update.run(JSON.stringify(finding));
  }

  abandon(key: string, { reason, by }: Abandonment): void {
    this.sql('UPDATE windows SET forced = 1, abandonment = ? WHERE key = ?').run(JSON.stringify({ reason, by }), key);
  }

  force(key: string): void {
    this.sql('UPDATE windows SET forced = 1 WHERE key = ?').run(key);
  }

  /** `spare` says which of its frames a full journal may give up: those up to an id, and up to a time. */
  finish(key: string, outcome: RunOutcome, spare?: { throughId: number; untilUs: number }): void {
    const { id, verdict, certificate, reasons, simulated, test, abandoned } = outcome;
    const update = this.sql('UPDATE windows SET outcome = ?, sealed_id = ?, spare_until_us = ? WHERE key = ?');
    update.run(
      JSON.stringify({ id, verdict, certificate, reasons, simulated, test, abandoned }),
      spare?.throughId,
      spare?.untilUs,
      key,
    );
  }

  /** Splits a sealed part off as a finished run of its own, whose frames can be freed. Call it in a commit. */
  handOver(key: string, outcome: RunOutcome, throughId: number, { endUs, part, startUs }: Handover): void {
    const sealed = partKey(key, part.number - 1);
    const shared =
      'bench, own_stream, left_out, start_us, details, findings, forced, opened_us, triggered, interrupted, part';
    this.sql(`INSERT INTO windows (key, end_us, ${shared}) SELECT ?, ?, ${shared} FROM windows WHERE key = ?`).run(
      sealed,
      endUs,
      key,
    );
    this.finish(sealed, outcome, { throughId, untilUs: endUs });
    const move = this.sql(
      'UPDATE windows SET start_us = ?, part = ?, cut_us = ?, end_us = max(end_us, ?) WHERE key = ?',
    );
    move.run(startUs, JSON.stringify(part), endUs, endUs, key);
  }

  get(key: string): RunWindow | undefined {
    const row = this.sql<Row>(`${SELECT} WHERE key = ?`).get(key);
    return row && fromRow(row);
  }

  /** Oldest first. */
  unfinished(bench: string): RunWindow[] {
    return this.sql<Row>(`${SELECT} WHERE bench = ? AND outcome IS NULL ORDER BY rowid`).all(bench).map(fromRow);
  }

  /** Remembered so that a request sent again never stops the next run. */
  noteStopRequest(id: string, key: string): void {
    this.sql('INSERT OR IGNORE INTO stop_requests VALUES (?, ?)').run(id, key);
  }

  stoppedBy(id: string): string | undefined {
    return this.sql<{ key: string }>('SELECT key FROM stop_requests WHERE id = ?').get(id)?.key;
  }
}
