import type { RunData } from '../../archive/runs/folder.js';
import type { SealedRun } from '../../archive/runs/runs.js';
import { type Bench, benchUnit } from '../../core/bench/bench.js';
import type { Cell } from '../../core/csv.js';
import { reach } from '../../core/progress.js';
import { byEventAndMetric } from '../../core/run/by-event.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Readings } from '../../core/run/readings.js';
import { type Recording, spanOf } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { isWholeCheck, WHOLE_RECORDING } from '../../core/run/selection.js';
import { fromSi, parseUnit, type Unit } from '../../core/units.js';
import { withComputed } from '../../ingest/computed/recording.js';
import { SIMULATED_COLUMN } from '../../ingest/files/exported.js';

/** The first row holds the headings. */
export type Rows = Iterable<readonly Cell[]>;

const heading = (name: string, { symbol }: Unit) => (symbol === '' ? name : `${name} [${symbol}]`);

/** 15 figures hide the last bit that converting from SI leaves. */
const shown = (si: number, unit: Unit): number => Number(fromSi(si, unit).toPrecision(15));

function* recordingRows(recording: Recording, bench: Bench): Rows {
  const columns = [...withComputed(recording, bench)].map(([name, channel]) => ({
    name,
    ...channel,
    shownIn: benchUnit(bench, name, channel.givenUnit),
    next: 0,
  }));
  // A column, since a line above the headings would stop the programs that read these tables.
  const [mark, marked] = recording.simulated ? [[SIMULATED_COLUMN], [1]] : [[], []];
  yield ['time [s]', ...columns.map(({ name, shownIn }) => heading(name, shownIn)), ...mark];
  const { start, end } = spanOf(recording);
  for (let row = 0; ; row++) {
    const now = Math.min(...columns.map(({ time, next }) => time[next] ?? Infinity));
    if (now === Infinity) break;
    if (row % 1024 === 0) reach((now - start) / (end - start));
    yield [
      now,
      ...columns.map((column) =>
        column.time[column.next] === now ? shown(column.values[column.next++], column.shownIn) : null,
      ),
      ...marked,
    ];
  }
}

function readingsRows({ columns }: Readings): Rows {
  const all = [...columns].map(([name, { values, givenUnit }]) => ({ name, values, unit: parseUnit(givenUnit) }));
  const rows = (all[0]?.values ?? []).map((_, row) =>
    all.map(({ values, unit }) => (values[row] === null ? null : shown(values[row], unit))),
  );
  return [all.map(({ name, unit }) => heading(name, unit)), ...rows];
}

/** One table in the bench's units, which `analyse` reads back, computing again what is computed. A cell is empty where its channel has no sample. */
export const sampleRows = (data: RunData, bench: Bench): Rows =>
  'recording' in data ? recordingRows(data.recording, bench) : readingsRows(data.readings);

const METRIC_COLUMNS =
  'run,started_at,bench,procedure,specimen,operator,campaign,simulated,void,run_verdict,event,event_kind,metric,value,unit,uncertainty,lower_bound,predicted,min,max,outcome,direction,marked,at_s';

/** One row for each metric of each event, in SI; one more for each further requirement on it, on the whole recording, or not measured. */
export function* metricRows(runs: readonly { readonly run: SealedRun; readonly result: Result }[]): Rows {
  yield METRIC_COLUMNS.split(',');
  for (const { run, result } of runs) {
    const [checksOf, comparisonsOf] = [byEventAndMetric(result.checks), byEventAndMetric(result.comparisons)];
    const { name, bench, procedure, specimen, operator, campaign, simulated, voided, verdict } = run;
    const about = [
      name,
      result.started_at,
      bench,
      procedure,
      specimen,
      operator,
      campaign,
      simulated,
      voided !== null,
      verdict,
    ];
    const measured = result.events.flatMap(({ kind, metrics }, event) =>
      Object.entries(metrics).flatMap(([metric, { value, unit, uncertainty, lower_bound = false }]) => {
        const cells = [
          event + 1,
          kind,
          metric,
          value,
          unit,
          uncertainty,
          lower_bound,
          comparisonsOf(event, metric)[0]?.predicted,
        ];
        const judged = checksOf(event, metric).map((check) => [...cells, check.min, check.max, check.verdict]);
        return judged.length > 0 ? judged : [[...cells, null, null, null]];
      }),
    );
    const unmeasured = result.checks
      .filter(({ value }) => value === null)
      .map(({ event, metric, unit, min, max, verdict, direction }) => {
        const which = event === null ? [null, null] : [event + 1, result.events[event].kind];
        return [...which, metric, null, unit, null, null, null, min, max, verdict, direction];
      });
    const marked = hasMarks(result.marks);
    const whole = result.checks
      .filter(isWholeCheck)
      .map(({ metric, value, unit, uncertainty, min, max, verdict, at_s }) => {
        const cells = [null, WHOLE_RECORDING, metric, value, unit, uncertainty, null, null, min, max, verdict];
        return [...about, ...cells, null, marked, at_s];
      });
    const rows = [...measured, ...unmeasured];
    // A run with nothing measured still happened.
    const lines = (rows.length > 0 ? rows : [Array(11).fill(null)]).map((cells) => {
      const [number, , metric] = cells;
      const event = number ? result.events[number - 1] : undefined;
      return [...about, ...cells.slice(0, 11), event?.direction ?? cells[11], marked, event?.metrics[metric]?.at_s];
    });
    yield* [...lines, ...whole];
  }
}
