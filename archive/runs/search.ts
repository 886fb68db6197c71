import type { TrendMeasurement } from '../../core/history/trend.js';
import type { Calibration, OwnTerms } from '../../core/run/result.js';
import type { IssuedCertificate } from '../ledger/history.js';
import type { RunFilter } from './filter.js';
import { folded, type RunIndex, type SealedRun } from './run-index.js';

export interface SensorHistory {
  /** Its serial number, or else its bench and channel. */
  readonly sensor: string;
  /** Those that sealed runs name, oldest first. */
  readonly calibrations: readonly Calibration[];
}

export interface BenchTotals {
  readonly bench: string;
  readonly runs: number;
  readonly cycles: number;
  readonly seconds: number;
  /** Among `runs`: tables of readings, which have no length. */
  readonly untimed: number;
  readonly voided: number;
  /** Not among `runs`. */
  readonly simulated: number;
}

const NAMED = '(sensor_key = @sensor OR channel_key = @sensor OR certificate_key = @sensor)';

const CONDITIONS = {
  bench: 'bench = @bench COLLATE NOCASE',
  procedure: 'procedure = @procedure COLLATE NOCASE',
  specimen: 'specimen_key = @specimen',
  operator: 'operator_key = @operator',
  campaign: 'campaign = @campaign',
  verdict: 'verdict = @verdict',
  fromUs: 'start_us >= @fromUs',
  toUs: 'start_us <= @toUs',
  sensor: `id IN (SELECT run_id FROM sensors WHERE ${NAMED})`,
} as const;

// A recall must err towards listing: a run stays in unless it is known to have ended before the calibration.
const SINCE_CALIBRATION = `id IN (
  SELECT run_id FROM (SELECT *, max(calibrated) OVER (PARTITION BY identity) AS last FROM sensors WHERE ${NAMED})
  WHERE last IS NULL OR calibrated = last OR used_us IS NULL OR used_us >= unixepoch(last) * 1000000)`;

/** SQL over the table of runs. Users' text reaches it only through `valuesOf`. */
function whereOf(filter: RunFilter): string {
  const conditions = { ...CONDITIONS, ...(filter.sinceCalibration && { sensor: SINCE_CALIBRATION }) };
  const given = Object.entries(conditions).filter(([name]) => filter[name as keyof RunFilter] !== undefined);
  const where = ['superseded_by IS NULL', ...given.map(([, sql]) => sql)].join(' AND ');
  if (filter.limit === undefined) return where;
  return `position IN (SELECT position FROM runs WHERE ${where}
    ORDER BY coalesce(start_us, unixepoch(sealed_at, 'subsec') * 1e6) DESC, length(id) DESC, id DESC LIMIT @limit)`;
}

const valuesOf = ({ specimen, operator, sensor, sinceCalibration: _, ...rest }: RunFilter) => ({
  ...rest,
  specimen: folded(specimen),
  operator: folded(operator),
  sensor: folded(sensor),
});

export type NamedField = 'id' | 'bench' | 'procedure' | 'campaign' | 'specimen' | 'operator';

/** Questions about many runs, answered from the index alone. */
export class RunSearch {
  constructor(private readonly ask: <T>(question: (index: RunIndex) => T) => T) {}

  runs(filter: RunFilter): SealedRun[] {
    return this.ask((index) => index.runs(`${whereOf(filter)} ORDER BY length(id), id`, valuesOf(filter)));
  }

  /** Those of `runs` that match, but for the dates, and have none. */
  undated({ fromUs, toUs, limit: _, ...filter }: RunFilter): number {
    if (fromUs === undefined && toUs === undefined) return 0;
    const query = `SELECT count(*) FROM runs WHERE start_us IS NULL AND ${whereOf(filter)}`;
    return this.column<number>(query, valuesOf(filter)).at(0) ?? 0;
  }

  /** Revisions that the ledger names and whose folders could not be read when they were indexed. */
  unreadable(): string[] {
    return this.column<string>('SELECT name FROM names EXCEPT SELECT name FROM runs');
  }

  /** The sequence numbers of the ledger entries that concern a run or a document that reports it. */
  entriesOf(id: string): number[] {
    return this.column<number>('SELECT sequence FROM mentions WHERE run_id = ? ORDER BY sequence', id);
  }

  /** Every certificate and campaign report that was ever issued on any revision of these runs. */
  certificatesOn(ids: readonly string[]): IssuedCertificate[] {
    return this.ask((index) =>
      index.certificates(
        'number IN (SELECT number FROM reported WHERE run_id IN (SELECT value FROM json_each(?)))',
        JSON.stringify(ids),
      ),
    );
  }

  /** The sensors that a serial number, channel or calibration certificate stands for. */
  sensors(name: string): SensorHistory[] {
    const rows = this.rows<{ identity: string; sensor: string; certificate: string | null; date: string; due: string }>(
      `SELECT identity, sensor, certificate, calibrated AS date, due FROM sensors WHERE ${NAMED}
         GROUP BY identity, calibrated, certificate ORDER BY identity, calibrated`,
      valuesOf({ sensor: name }),
    );
    const found = new Map<string, { sensor: string; calibrations: Calibration[] }>();
    for (const { identity, sensor, certificate, date, due } of rows) {
      const history = found.get(identity) ?? { sensor, calibrations: [] };
      found.set(identity, history);
      if (certificate !== null) history.calibrations.push({ certificate, date, due });
    }
    return [...found.values()];
  }

  metricNames(): string[] {
    return this.column<string>('SELECT DISTINCT metric FROM metrics ORDER BY metric');
  }

  /** A metric's value in each event of the matching runs, by the runs' positions. */
  measurements(metric: string, filter: RunFilter): Map<number, TrendMeasurement[]> {
    const rows = this.rows<Omit<TrendMeasurement, 'lower_bound'> & { position: number; lower_bound: number }>(
      `SELECT position, kind, direction, unit, value, uncertainty, lower_bound, min, max FROM metrics
         WHERE metric = @metric AND position IN (SELECT position FROM runs WHERE ${whereOf(filter)})`,
      { ...valuesOf(filter), metric },
    );
    const byRun = new Map<number, TrendMeasurement[]>();
    for (const { position, lower_bound, ...row } of rows) {
      const own = byRun.get(position) ?? [];
      byRun.set(position, own);
      own.push({ ...row, lower_bound: lower_bound === 1 });
    }
    return byRun;
  }

  /** A revision's settings, overlaid with the set-up that they gave. */
  setupOf(position: number): Record<string, string | number> {
    const text = this.column<string>('SELECT setup FROM setups WHERE position = ?', position).at(0);
    return JSON.parse(text ?? '{}');
  }

  /** The labels and units of a revision's bench file. */
  termsOf(position: number): OwnTerms | undefined {
    const text = this.column<string | null>('SELECT terms FROM setups WHERE position = ?', position).at(0);
    return text ? JSON.parse(text) : undefined;
  }

  /** The values that runs' latest revisions have in a field. */
  names(field: NamedField): string[] {
    return this.column(
      `SELECT DISTINCT ${field} FROM runs WHERE superseded_by IS NULL AND ${field} NOT NULL ORDER BY 1`,
    );
  }

  /** Each run counts once, as its latest revision. */
  totals(): BenchTotals[] {
    return this.rows<BenchTotals>(
      `SELECT bench, sum(NOT simulated) AS runs, sum(simulated) AS simulated,
           total(cycles) FILTER (WHERE NOT simulated) AS cycles,
           total(duration_s) FILTER (WHERE NOT simulated) AS seconds,
           sum(NOT simulated AND duration_s IS NULL) AS untimed,
           sum(NOT simulated AND reason IS NOT NULL) AS voided
         FROM runs LEFT JOIN voids ON kind = 'run' AND subject = id
         WHERE superseded_by IS NULL GROUP BY bench ORDER BY bench`,
    );
  }

  private rows<Row>(query: string, ...parameters: unknown[]): Row[] {
    return this.ask(({ sql }) => sql<Row>(query).all(...parameters));
  }

  private column<Value>(query: string, ...parameters: unknown[]): Value[] {
    return this.ask(({ sql }) =>
      sql<Value>(query)
        .pluck()
        .all(...parameters),
    );
  }
}
