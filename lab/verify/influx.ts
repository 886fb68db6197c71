import type { Bench } from '../../core/bench/bench.js';
import { roundingOf } from '../../core/digits.js';
import { type Channel, lowerBound, spanOf } from '../../core/run/recording.js';
import { sampleField } from '../../core/site/influx-schema.js';
import { fromSi, parseUnit, toSi } from '../../core/units.js';
import type { Range } from '../../ingest/influx/influxql.js';
import { InfluxError, type InfluxReader, quoteString, type Row, timeBetween } from '../../ingest/influx/reader.js';
import type { Audit } from './audit.js';
import type { Measured } from './revision.js';

/** The way to SI and back can change the last bits. */
const ROUNDING = 1e-14;
const EXAMPLES = 10;

const timeText = (ns: bigint) =>
  `${new Date(Number(ns / 1_000_000n)).toISOString().slice(0, -1)}${String(ns % 1_000_000n)
    .padStart(6, '0')
    .replace(/000$/, '')}Z`;

/** Holds InfluxDB's points against one sealed channel, as they arrive. */
function comparerOf(name: string, channel: Channel, bench: Bench, startUs: number) {
  const given = parseUnit(channel.givenUnit);
  const wanted = bench.channels.get(name)?.unit;
  const unit = wanted?.dimension === given.dimension ? wanted : given;
  const field = sampleField(name, unit.symbol);
  const timesUs = channel.time.map((seconds) => startUs + Math.round(seconds * 1e6));
  const matched = new Uint8Array(timesUs.length);
  /** Values that differ from the sample of their time. They are extra if the right one is there as well. */
  const others = new Map<number, unknown[]>();
  const counts = { altered: 0, missing: 0, extra: 0 };
  const examples: string[] = [];
  const tell = (what: keyof typeof counts, ns: bigint, text: string) => {
    if (counts[what]++ < EXAMPLES) examples.push(`${what} at ${timeText(ns)}: ${text}`);
  };
  let points = 0;
  /** What was sent in another unit is rounded on its way to InfluxDB. Of several sources, any may have sent so. */
  const mayBeRounded = unit.symbol !== given.symbol || (channel.origins?.length ?? 0) > 1;

  function agrees(value: number, sealed: number): boolean {
    const error = Math.abs(toSi(value, unit) - sealed) - ROUNDING * Math.abs(sealed);
    return error <= (mayBeRounded ? roundingOf(fromSi(sealed, unit)) * unit.factor : 0);
  }

  function take({ timeNs = 0n, values }: Row): void {
    const value = values[field];
    if (value === null || value === undefined) return;
    points++;
    const i = lowerBound(timesUs, Number(timeNs / 1000n));
    const sealed = channel.values[i];
    if (timeNs % 1000n !== 0n || timesUs[i] !== Number(timeNs / 1000n))
      tell('extra', timeNs, `${value} from source ${values.source}`);
    else if (!matched[i] && agrees(Number(value), sealed)) matched[i] = 1;
    else others.set(i, [...(others.get(i) ?? []), value]);
  }

  function finish() {
    for (let i = 0; i < timesUs.length; i++) {
      const values = others.get(i) ?? [];
      if (matched[i] && values.length === 0) continue;
      const [ns, sealed] = [
        BigInt(timesUs[i]) * 1000n,
        `sealed ${Number(fromSi(channel.values[i], unit).toPrecision(15))}`,
      ];
      if (!matched[i] && values.length === 0) tell('missing', ns, sealed);
      else if (!matched[i]) tell('altered', ns, `${sealed}, InfluxDB has ${values.shift()}`);
      for (const value of values) tell('extra', ns, `${value}, beside the ${sealed}`);
    }
    return { field, points, samples: timesUs.length, counts, examples };
  }
  return { take, finish };
}

/** Compares a run's first revision, which has the samples as they were sent. False if InfluxDB could not be read. */
export async function compareWithInflux(
  audit: Audit,
  reader: InfluxReader,
  run: string,
  { data, bench }: Measured,
): Promise<boolean> {
  const recording = 'recording' in data ? data.recording : undefined;
  const live = [...(recording?.channels ?? [])].filter(([, { origins }]) => origins?.length);
  if (!recording || recording.startUs === null || live.length === 0) {
    audit.facts.add(`${run} was not recorded live, so InfluxDB has no samples of it to compare.`);
    return true;
  }
  const { startUs } = recording;
  const comparers = live.map(([name, channel]) => comparerOf(name, channel, bench, startUs));
  const { start, end } = spanOf(recording);
  const [fromNs, toNs] = [start, end].map((seconds) => BigInt(startUs + Math.round(seconds * 1e6)) * 1000n);
  try {
    const statement = (part: Range) =>
      `SELECT * FROM "samples" WHERE "bench" = ${quoteString(bench.name)} AND ${timeBetween(part.fromNs, part.toNs)}`;
    for await (const rows of reader.chunksOver({ fromNs, toNs }, statement)) {
      for (const row of rows) for (const { take } of comparers) take(row);
    }
  } catch (error) {
    if (!(error instanceof InfluxError)) throw error;
    audit.problem('influx', run, `neither it nor any later run was compared: ${error.message}`);
    return false;
  }
  for (const { field, points, samples, counts, examples } of comparers.map(({ finish }) => finish())) {
    audit.checked.influx_samples += samples;
    const subject = `${run} ${field}`;
    if (points === 0 && samples > 0) {
      audit.problem(
        'influx',
        subject,
        `all ${samples} samples are missing from InfluxDB; if they expired, "refill" puts them back`,
      );
    } else if (examples.length > 0) {
      const { altered, missing, extra } = counts;
      audit.problem(
        'influx',
        subject,
        `against ${samples} sealed samples, InfluxDB has ${altered} altered, ${missing} missing and ${extra} extra`,
        examples,
      );
    }
  }
  return true;
}
