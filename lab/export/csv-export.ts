import type { RunData } from '../../archive/runs/folder.js';
import type { SealedRun } from '../../archive/runs/runs.js';
import { type Bench, benchUnit } from '../../core/bench/bench.js';
import { lineOf } from '../../core/csv.js';
import { byEventAndMetric } from '../../core/run/by-event.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Readings } from '../../core/run/readings.js';
import type { Recording } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { isWholeCheck, WHOLE_RECORDING } from '../../core/run/selection.js';
import { fromSi, parseUnit, type Unit } from '../../core/units.js';
import { withComputed } from '../../ingest/computed/recording.js';

const ROWS_PER_CHUNK = 2000;

const heading = (name: string, { symbol }: Unit) => (symbol === '' ? name : `${name} [${symbol}]`);

/** 15 figures hide the last bit that converting from SI leaves. */
const shown = (si: number, unit: Unit): number => Number(fromSi(si, unit).toPrecision(15));

function* recordingCsv(recording: Recording, bench: Bench): Generator<string> {
  const columns = [...withComputed(recording, bench)].map(([name, channel]) => ({
    name,
    ...channel,
    shownIn: benchUnit(bench, name, channel.givenUnit),
    next: 0,
  }));
  let chunk = lineOf(['time [s]', ...columns.map(({ name, shownIn }) => heading(name, shownIn))]);
  for (let row = 1; ; row++) {
    const now = Math.min(...columns.map(({ time, next }) => time[next] ?? Infinity));
    if (now === Infinity) break;
    chunk += lineOf([
      now,
      ...columns.map((column) =>
        column.time[column.next] === now ? shown(column.values[column.next++], column.shownIn) : null,
      ),
    ]);
    if (row % ROWS_PER_CHUNK > 0) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

function readingsCsv({ columns }: Readings): string[] {
  const all = [...columns].map(([name, { values, givenUnit }]) => ({ name, values, unit: parseUnit(givenUnit) }));
  const rows = (all[0]?.values ?? []).map((_, row) =>
    lineOf(all.map(({ values, unit }) => (values[row] === null ? null : shown(values[row], unit)))),
  );
  return [lineOf(all.map(({ name, unit }) => heading(name, unit))), ...rows];
}

/** One table in the bench's units, which `analyse` reads back, computing again what is computed. A cell is empty where its channel has no sample. */
export const samplesCsv = (data: RunData, bench: Bench): Iterable<string> =>
  'recording' in data ? recordingCsv(data.recording, bench) : readingsCsv(data.readings);

const METRIC_COLUMNS =
  'run,started_at,bench,procedure,specimen,operator,campaign,simulated,void,run_verdict,event,event_kind,metric,value,unit,uncertainty,lower_bound,predicted,min,max,outcome,direction,marked,at_s';

/** One row for each metric of each event, in SI; one more for each further requirement on it, on the whole recording, or not measured. */
export function* metricsCsv(runs: readonly { readonly run: SealedRun; readonly result: Result }[]): Generator<string> {
  yield `${METRIC_COLUMNS}\n`;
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
        return lineOf([...about, ...cells, null, marked, at_s]);
      });
    const rows = [...measured, ...unmeasured];
    // A run with nothing measured still happened.
    const lines = (rows.length > 0 ? rows : [Array(11).fill(null)]).map((cells) => {
      const [number, , metric] = cells;
      const event = number ? result.events[number - 1] : undefined;
      return lineOf([
        ...about,
        ...cells.slice(0, 11),
        event?.direction ?? cells[11],
        marked,
        event?.metrics[metric]?.at_s,
      ]);
    });
    yield [...lines, ...whole].join('');
  }
}
