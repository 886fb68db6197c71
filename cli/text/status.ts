import type { RunOutcome } from '../../archive/journal/windows.js';
import type { OpeningDetails } from '../../core/run/run.js';
import { isoTime } from '../../core/time.js';
import { recorderName } from '../../ingest/protocol/claim.js';
import type {
  BenchFileStatus,
  BenchStatus,
  RunStatus,
  SourceStatus,
  TriggerStatus,
} from '../../ingest/protocol/status.js';
import type { Places } from '../../lab/station/station.js';
import { colouredVerdict } from '../colour.js';
import { table } from '../output.js';

const rounded = (value: number): number => Number(value.toPrecision(5));

function detailsText({ settings, notes, ...named }: OpeningDetails): string {
  const given = Object.entries(named).map(([name, value]) => `${name} ${value}`);
  return [...given, ...Object.entries(settings).map(([name, value]) => `${name}=${value}`)].join(', ');
}

export const triggerText = ({ start, armed }: TriggerStatus): string =>
  armed ? `armed on ${start}: ${detailsText(armed)}` : 'disarmed';

function runText({ state, openedBy, startUs, details, waitingFor, sealedParts }: RunStatus): string {
  const now = state === 'waiting' ? `waiting for ${waitingFor.join(', ') || 'any source'}` : state;
  const doing = sealedParts ? `${now}, sealed up to part ${sealedParts}` : now;
  return `${doing}; opened by the ${openedBy} at ${isoTime(startUs)}: ${detailsText(details)}`;
}

function sourceRow(source: SourceStatus, timeUs: number): string[] {
  const { name, lastHeardUs, ended, rate, clockOffsetS, clockErrorS, stampedOnArrival, channels } = source;
  const heard = lastHeardUs === null ? 'not since the start' : `${((timeUs - lastHeardUs) / 1e6).toFixed(1)} s ago`;
  const offset = clockOffsetS === null ? 'unknown' : `${clockOffsetS.toFixed(3)} ± ${clockErrorS?.toFixed(3)} s`;
  return [
    name,
    ended ? `${heard}, ended` : heard,
    rate === null ? '' : `${Number(rate.toPrecision(3))} Hz`,
    stampedOnArrival && source.device
      ? 'stamped on arrival'
      : offset + (stampedOnArrival ? ', stamped on arrival' : ''),
    String(source.missingFrames),
    channels
      .map(({ name, value, unit }) => `${name} ${value === null ? '?' : rounded(value)} ${unit}`.trim())
      .join(', '),
  ];
}

function benchFileText({ path, problem, waiting }: BenchFileStatus): string {
  if (problem) return `NOT IN FORCE, and the last good one is: ${problem}`;
  return waiting ? `${path}; an edit waits until the open run has ended` : path;
}

/** A bench's status, for a terminal. */
export function statusText(status: BenchStatus): string {
  const { recorder, rivals, runs, trigger, sources, setAside, journalProblem, timeUs } = status;
  const { count, latest } = setAside;
  const { benchFile } = status;
  const rows = [
    ['Bench', status.bench],
    ['Recorder', `${recorderName(recorder)}, where it is ${isoTime(timeUs)}`],
    ...(benchFile ? [['Bench file', benchFileText(benchFile)]] : []),
    ...sources.flatMap(({ name, disagreements }) =>
      disagreements.map((how) => ['Calibration', `${name} DIFFERS: ${how}`]),
    ),
    ...rivals.map((rival) => ['Also claimed by', recorderName(rival)]),
    ...(journalProblem ? [['Journal', `takes no samples: ${journalProblem}`]] : []),
    ...(runs.length > 0 ? runs.map(runText) : ['none']).map((text) => ['Run', text]),
    ['Trigger', trigger ? triggerText(trigger) : 'none'],
    ['Set aside', latest ? `${count}; the latest on ${latest.topic}: ${latest.reason}` : 'none'],
  ];
  const heading = ['Source', 'Last heard', 'Rate', 'Clock offset', 'Missing frames', 'Latest values'];
  const heard = table([heading, ...sources.map((source) => sourceRow(source, timeUs))], '');
  return `${table(rows, '')}\n\n${sources.length > 0 ? heard : 'No source has been heard.'}`;
}

/** A run that has just been sealed, and what decided it. */
export function outcomeText({ id, verdict, certificate, reasons = [], simulated, test }: RunOutcome): string {
  const rows = [
    [
      test ? 'Long test' : 'Run',
      `${test ? `${test}, whose last part is ${id}` : id}${simulated ? ' (SIMULATED DATA)' : ''}`,
    ],
    ['Verdict', colouredVerdict(verdict, { simulated })],
    ...reasons.map((reason, i) => [i === 0 ? 'Because' : '', reason]),
    [test ? 'Report' : 'Certificate', certificate ?? 'none'],
  ];
  return table(rows, '');
}

export function placesText(places: Places): string {
  const { broker, influx } = places;
  const rows = [
    ['Benches', places.benches.join(', ')],
    ['Broker', broker.embedded ? `${broker.url} (embedded)` : broker.url],
    ['InfluxDB', influx ? `${influx.url}, database ${influx.database}` : 'none (see --influx)'],
    ['Data', places.data],
    ['Console', places.console],
  ];
  return table(rows, '');
}
