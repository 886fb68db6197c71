import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import type { TestInflux } from '../../support/servers.js';
import { type CpuSeconds, cpuSeconds, cpuSince } from './cpu.js';
import { asLines, type Sample } from './eight-channels.js';
import { median } from './figures.js';

/** How long each contender takes to get the same samples into InfluxDB, and whether it got them right. */

/** A contender that adds nothing for this long has lost the rest. */
const STALLED_MS = 10_000;
const ROWS_PER_QUERY = 100_000;

/** What InfluxDB must hold in the end. */
export interface Load {
  readonly fields: readonly string[];
  readonly samples: readonly Sample[];
}

async function post(url: string, body?: Buffer): Promise<void> {
  const [response] = await once(request(url, { method: 'POST' }).end(body), 'response');
  await once(response.resume(), 'end');
  expect(response.statusCode).toBeLessThan(300);
}

/** Counting the points themselves, again and again, would take much of a core from the contender. */
const pointsWritten = async (influx: TestInflux) =>
  Number((await influx.query("SHOW STATS FOR 'httpd'"))[0].pointsWrittenOK);

/** The recorder's points that are no samples. Those of `extremes` have one of two fields; others share one. */
async function otherPoints(influx: TestInflux): Promise<number> {
  const rows = await influx.query('SELECT count(*) FROM /^(health|status|extremes|runs|metrics|.*_states)$/');
  const pointsIn = ({ time, count_second = 0, count_source_name = 0, ...counts }) =>
    count_second + count_source_name || Math.max(0, ...Object.values<number>(counts));
  return rows.reduce((sum, row) => sum + pointsIn(row), 0);
}

/** Counts and sums each field. Returns how many values are missing. */
async function missingFrom(influx: TestInflux, { fields, samples }: Load): Promise<number> {
  const [counts = {}] = await influx.query('SELECT count(*) FROM samples');
  const missing = fields.reduce((sum, field) => sum + samples.length - Number(counts[`count_${field}`] ?? 0), 0);
  if (missing !== 0) return missing;
  // Asked afterwards: within one query, a straggling write can be counted and yet not summed.
  const [totals] = await influx.query('SELECT sum(*) FROM samples');
  for (const [c, field] of fields.entries()) {
    const total = samples.reduce((sum, { values }) => sum + values[c], 0);
    expect(Number(totals[`sum_${field}`]) / total, field).toBeCloseTo(1, 10);
  }
  return 0;
}

/** Compares every value to the bit, every time from the first on, and the ΔP that the recorder adds. */
export async function expectEveryValue(influx: TestInflux, { fields, samples }: Load): Promise<void> {
  const [{ time: startUs }] = await influx.query(`SELECT ${fields[0]} FROM samples LIMIT 1`);
  const timeOf = ({ timeMs }: Sample) => Number(startUs) + 1000 * (timeMs - samples[0].timeMs);
  for (let from = 0; from < samples.length; from += ROWS_PER_QUERY) {
    const part = samples.slice(from, from + ROWS_PER_QUERY);
    const span = `time >= ${timeOf(part[0])}u AND time <= ${timeOf(part.at(-1))}u`;
    const rows = await influx.query(`SELECT ${fields}, delta_p_bar FROM samples WHERE ${span}`);
    const wrong = part.findIndex((sample, i) => {
      const row = rows[i] as Record<string, number>;
      const same = row?.time === timeOf(sample) && fields.every((field, c) => row[field] === sample.values[c]);
      return !(same && Math.abs(row.pressure_in_bar - row.pressure_out_bar - row.delta_p_bar) < 1e-6);
    });
    expect(rows[wrong], `in place of ${JSON.stringify(part[wrong])}`).toBeUndefined();
    expect(wrong).toBe(-1);
  }
}

export interface Timing {
  /** Values a second. */
  readonly rate: number;
  /** As a share. */
  readonly lost: number;
  readonly cpu: CpuSeconds;
}

/** Times `send` from its call until an emptied database has every sample, or stops gaining. */
export async function timed(influx: TestInflux, load: Load, send: () => Promise<unknown>): Promise<Timing> {
  const wanted = load.samples.length;
  await post(`${influx.url}/query?${new URLSearchParams({ q: 'DROP DATABASE benchcert; CREATE DATABASE benchcert' })}`);
  const before = (await pointsWritten(influx)) - (await otherPoints(influx));
  const cpuBefore = cpuSeconds();
  const began = performance.now();
  const watch = async () => {
    let [held, heldAt, seen] = [0, began, 0];
    while (held < wanted && performance.now() - heldAt < STALLED_MS) {
      await sleep(20);
      const [written, now] = [(await pointsWritten(influx)) - before, performance.now()];
      if (written === seen) continue;
      // Among many points, those that are no samples matter only at the end.
      const points = written - seen < 100 || written >= wanted ? written - (await otherPoints(influx)) : written;
      if (points > held) [held, heldAt] = [points, now];
      seen = points === written || written < wanted ? written : -1;
    }
    return (heldAt - began) / 1000;
  };
  const [seconds] = await Promise.all([watch(), send()]);
  const cpu = cpuSince(cpuBefore);
  const values = wanted * load.fields.length;
  const missing = await missingFrom(influx, load);
  return { rate: (values - missing) / seconds, lost: missing / values, cpu };
}

/** Makes the lines once. Each call then times InfluxDB on them, with 2 writes in flight and with 4. */
export function ceilingRounds(influx: TestInflux, load: Load): () => Promise<Timing[]> {
  const lines = asLines(load.samples, 5000, load.fields);
  const feed = (inFlight: number) => {
    const left = [...lines];
    const lane = async () => {
      while (left.length > 0) await post(`${influx.url}/write?db=benchcert`, left.shift());
    };
    return Promise.all(Array.from({ length: inFlight }, lane));
  };
  return async () => {
    const timings = [await timed(influx, load, () => feed(2)), await timed(influx, load, () => feed(4))];
    expect(timings.map(({ lost }) => lost)).toEqual([0, 0]);
    return timings;
  };
}

export const rateOf = (timings: readonly { rate: number }[]): number => median(timings.map(({ rate }) => rate));

/** The better of the two ways. */
export const ceilingOf = (rounds: readonly { ceiling: Timing[] }[]): number =>
  Math.max(...[0, 1].map((way) => rateOf(rounds.map(({ ceiling }) => ceiling[way]))));

/** Such as `InfluxDB 2.5 s, the recorder 0.6 s`. */
export function cpuText(timings: readonly Timing[]): string {
  const medians = Object.keys(timings[0].cpu).map(
    (name) => [name, median(timings.map(({ cpu }) => cpu[name]))] as const,
  );
  return medians.flatMap(([name, seconds]) => (seconds < 0.1 ? [] : `${name} ${seconds.toFixed(2)} s`)).join(', ');
}

export const perSecond = (rate: number): string => `${Number(rate.toPrecision(3)).toLocaleString('en')} values/s`;

export function described(timings: readonly Timing[]): string {
  const lost = Math.max(...timings.map((timing) => timing.lost));
  return `${perSecond(rateOf(timings))}, ${lost > 0 ? `up to ${Number((100 * lost).toPrecision(2))} % lost or late` : 'nothing lost'}`;
}
