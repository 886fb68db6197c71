import type { Bench } from '../../core/bench/bench.js';
import { convertMissing } from '../../core/bench/conversion-recording.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Channel, Recording } from '../../core/run/recording.js';
import { siSymbol, toSi, type Unit } from '../../core/units.js';
import { ownName } from './columns/channel-names.js';
import { parseMapFlag } from './columns/map-flags.js';
import type { Mapping } from './columns/mapping.js';
import { isTimeMatch, type Match, matchColumns } from './columns/match-columns.js';
import { misspeltColumns } from './columns/near-names.js';
import { isSimulated } from './exported.js';
import { openTable } from './formats/index.js';
import { type ReadOptions, withStored } from './options.js';
import { alignStarts, distinctFindings, partsOf } from './parts.js';
import { errorAt, MAX_VALUES, type TableFile } from './table.js';
import { futureFindings, readTimeBase, timeNotes } from './time/time-base.js';

export interface RecordingOptions extends ReadOptions {
  readonly bench: Bench;
}

function convertToSi(values: Float64Array, unit: Unit): void {
  for (let i = 0; i < values.length; i++) values[i] = toSi(values[i], unit);
}

function hasRepeats(seconds: Float64Array): boolean {
  for (let row = 1; row < seconds.length; row++) if (!(seconds[row] > seconds[row - 1])) return true;
  return false;
}

/** Packs a column's samples in place. A full column shares the file's times, which saves half the memory. */
function packSamples(seconds: Float64Array, cells: Float64Array) {
  let time = seconds;
  let kept = 0;
  let repeated = 0;
  let previous = -Infinity;
  for (let row = 0; row < cells.length; row++) {
    if (Number.isNaN(cells[row])) continue;
    if (seconds[row] === previous) {
      repeated++;
      continue;
    }
    previous = seconds[row];
    if (kept !== row) {
      if (time === seconds) time = seconds.slice();
      time[kept] = previous;
    }
    cells[kept++] = cells[row];
  }
  return { time: time.subarray(0, kept), values: cells.subarray(0, kept), repeated };
}

/** The channels of one table, in SI. */
async function readPart(file: TableFile, matches: readonly Match[], options: ReadOptions) {
  const table = await file.read(matches);
  const { columns, lines } = table;
  const timeHeading = matches.find(({ kind }) => kind === 'time')?.heading ?? null;
  const base = readTimeBase(file, table, matches, options);
  const { seconds } = base;

  const hasValues = (row: number) => columns.some(({ values }) => !Number.isNaN(values[row]));
  for (let row = 0; row < seconds.length; row++) {
    if (Number.isNaN(seconds[row]) && hasValues(row)) {
      throw errorAt(file.path, lines[row], timeHeading, 'the row has values but no time; fill it in or remove the row');
    }
  }

  const repeats = hasRepeats(seconds);
  const channels = new Map<string, Channel>();
  const channelOf = ({ details }: Finding) => matches.find(({ heading }) => heading.number === details.number)?.channel;
  const findings = [...table.findings, ...futureFindings(base)].map((one) =>
    one.reason === 'cells-failed' ? { ...one, channel: channelOf(one) ?? null } : one,
  );
  for (const [index, match] of matches.entries()) {
    if (isTimeMatch(match)) continue;
    const { channel, unit } = match;
    const cells = columns[index].values;
    const isFull = !repeats && !cells.includes(Number.NaN);
    // Each channel has its own view of the times: those that share one are subtracted with other rounding.
    const { time, values, repeated } = isFull
      ? { time: seconds.subarray(), values: cells, repeated: 0 }
      : packSamples(seconds, cells);
    convertToSi(values, unit);
    if (repeated > time.length) {
      const problem = `most samples of ${channel} repeat the time before them; export the time with more decimals, or give --map time=- and --rate`;
      throw errorAt(file.path, null, timeHeading, problem);
    }
    if (repeated > 0) findings.push(finding('repeated-times', { channel, details: { count: repeated } }));
    if (time.length > 0) channels.set(channel, { time, values, unit: siSymbol(unit), givenUnit: unit.symbol });
  }
  return { base, channels, findings };
}

/** The channels of all parts, timed from one zero. */
async function readChannels(file: TableFile, matches: readonly Match[], options: ReadOptions) {
  const parts = [];
  let values = 0;
  for (const requests of partsOf(file, matches)) {
    const part = await readPart(file, requests, options);
    parts.push(part);
    values += part.base.seconds.length * part.channels.size;
    if (values > MAX_VALUES) {
      throw errorAt(file.path, null, null, `is over the limit of ${MAX_VALUES / 1e6} million values; split it`);
    }
  }
  const { startUs, delays } = alignStarts(parts.map(({ base }) => base.startUs));
  const all = parts.flatMap(({ channels }, k) =>
    [...channels].map(([name, channel]): [string, Channel] => [
      name,
      delays[k] === 0 ? channel : { ...channel, time: channel.time.map((time) => time + delays[k]) },
    ]),
  );
  const findings = distinctFindings(parts.flatMap((part) => part.findings));
  return { base: parts[0].base, startUs, channels: new Map(all), findings };
}

export async function readRecording(
  path: string,
  given: RecordingOptions,
): Promise<{ recording: Recording; mapping: Mapping }> {
  const options = withStored(given);
  const { bench } = options;
  const file = await openTable(path, options);
  const matches = matchColumns(file, bench, options);
  const { base, startUs, channels, findings } = await readChannels(file, matches, options);
  const timeUnit = base.unit;
  const timeHeading = matches.find(({ kind }) => kind === 'time')?.heading;
  if (channels.size === 0) throw errorAt(path, null, null, "every channel's column is empty; check the export");

  const used = matches.filter((match) => isTimeMatch(match) || channels.has(match.channel));
  const ignored = file.headings.filter((heading) => !used.some((match) => match.heading === heading));
  const recording = convertMissing({ startUs, channels, simulated: isSimulated(file), findings }, bench);
  const flagged = (options.map ?? []).map((flag) => ownName(bench, parseMapFlag(file, flag).channel));
  const misspelt = misspeltColumns(bench, ignored, [...recording.channels.keys(), ...flagged]).map(
    ({ channel, ...column }) =>
      finding('column-misspelt', { channel, effect: 'inconclusive', details: { ...column, name: channel } }),
  );
  return {
    recording: { ...recording, findings: [...recording.findings, ...misspelt] },
    mapping: {
      columns: used.map(({ channel, heading, kind, unit, byFlag }) => {
        return { channel, heading, unit: kind === 'time' ? timeUnit : unit.symbol, byFlag };
      }),
      ignored: ignored.filter(({ header, numeric }) => header !== '' || numeric),
      notes: [
        ...(file.notes ?? []),
        ...(timeHeading ? [] : [`time is counted from ${timeUnit}`]),
        ...timeNotes(base, options),
      ],
    },
  };
}
