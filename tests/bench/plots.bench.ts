import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Extremes } from '../../ingest/influx/extremes.js';
import { LineBuffer, seriesOf } from '../../ingest/influx/writing/line-protocol.js';
import { extent, generate, open, panelsOf } from '../support/grafana.js';
import { lacks, startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';
import { BENCH_FILE, FIELDS } from './support/eight-channels.js';
import { median, repeated, report } from './support/figures.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const END = Date.UTC(2024, 0, 3);
const START = END - 24 * HOUR;
/** Every sample of this last part is stored. A whole day of them is 86 million lines. */
const RAW_MS = 12 * MINUTE;
/** As the forwarder writes when it is keeping up. */
const BATCH_MS = 100;
const SPIKE = { from: END - 2 * MINUTE, ms: 20, value: 999 };
const TAGS = { bench: 'rig', source: 'daq' };

/** A slow wave with noise. A channel that keeps rising or falling is the one with the most extremes. */
function simulated(ms: number, channel: number): number {
  if (ms >= SPIKE.from && ms < SPIKE.from + SPIKE.ms) return SPIKE.value;
  const i = ms - START;
  return (
    Math.round(200_000 + 180_000 * Math.sin(i / 3000 + channel) + 4000 * Math.sin(i * 12.9898 * (channel + 1))) / 1000
  );
}

async function fill(url: string): Promise<number> {
  const [out, extremes] = [new LineBuffer(), new Extremes()];
  let points = 0;
  for (let from = START; from < END; from += BATCH_MS) {
    const raw = from >= END - RAW_MS;
    // A batch gives two extremes at most, however many samples it has, so those that are not stored may be few.
    const timesUs = new Float64Array(raw ? BATCH_MS : 2);
    for (let i = 0; i < timesUs.length; i++) timesUs[i] = 1000 * (from + (i * BATCH_MS) / timesUs.length);
    const columns = [...FIELDS, 'delta_p_bar'].map((field, c) => ({
      field,
      values: timesUs.map((us) => simulated(us / 1000, c)),
    }));
    if (raw) out.add(seriesOf('samples', TAGS), timesUs, columns);
    extremes.note(TAGS, timesUs, columns);
    extremes.writeTo(out);
    if (out.length < 4e6 && from + BATCH_MS < END) continue;
    points += out.lines.toString('latin1').split(' second=').length - 1;
    const reply = await fetch(`${url}/write?db=benchcert`, { method: 'POST', body: out.lines });
    expect(reply.status, await reply.text()).toBe(204);
    out.length = 0;
  }
  return points;
}

test.skipIf(lacks('influxd'))('the plots of 8 channels at 1 kHz and of ΔP, up to a day', async () => {
  const file = join(tempFolder(), 'rig.yaml');
  writeFileSync(file, BENCH_FILE);
  const [influx, { boards }] = await Promise.all([startInflux(), generate(['--bench', file])]);
  await influx.query('CREATE DATABASE benchcert');
  const points = await fill(influx.url);
  report({ what: 'extremes for each channel', measured: `${(points / 9 / 86_400).toFixed(1)} points a second` });

  const board = boards['bench-rig'];
  const plots = panelsOf(board).filter(({ type }) => type === 'timeseries');
  const ofSamples = plots.map((plot) => ({ ...plot, maxDataPoints: 2000 }));
  const cases = [
    ['3 min, from samples', 3 * MINUTE, plots],
    ['5 min, the longest from samples', 5 * MINUTE - 1000, plots],
    ['12 min, if it were from samples', 12 * MINUTE, ofSamples],
    ['12 min, from seconds', 12 * MINUTE, plots],
    ['5 h, the longest from seconds', 5 * HOUR - 1000, plots],
    ['24 h, from minutes', 24 * HOUR, plots],
  ] as const;
  for (const [what, ms, panels] of cases) {
    const times = await repeated(async () => {
      const began = performance.now();
      const view = await open(influx, board, { from: END - ms, to: END });
      const results = await Promise.all(panels.map(view.results));
      const seconds = (performance.now() - began) / 1000;
      expect(results.map((one) => extent(Object.values(one).flat())[1])).toEqual(Array(9).fill(SPIKE.value));
      return seconds;
    });
    const seconds = median(times);
    const target = panels === plots ? { target: 'under 2 s', met: seconds < 2 } : {};
    report({ what: `drop-downs and nine plots of ${what}`, measured: `${seconds.toFixed(2)} s`, ...target });
  }
});
