import { expect, test } from 'vitest';
import type { SealedRun } from '../../archive/runs/runs.js';
import { resultLines } from '../../ingest/influx/result-feed.js';
import { InfluxV1Writer } from '../../ingest/influx/writing/writer-v1.js';
import { generate, open } from '../support/grafana.js';
import { exampleRun } from '../support/sealed.js';
import { lacks, startInflux } from '../support/servers.js';
import { median, repeated, report } from './support/figures.js';

const [RUNS, METRICS, RUNS_PER_WRITE] = [10_000, 20, 100];
const [END_MS, DAYS_MS] = [1_700_000_000_000, 30 * 86_400_000];

test.skipIf(lacks('influxd'))('dashboards with 10,000 runs in 30 days, a tenth of them void', async () => {
  const [influx, { boards }] = await Promise.all([startInflux(), generate(['--bench', 'generic'])]);
  const writer = new InfluxV1Writer({ url: influx.url, database: 'benchcert' });
  await influx.query('CREATE DATABASE benchcert');
  const { result } = exampleRun('a');
  const [{ metrics }] = result.events;
  for (let i = 1; i < METRICS; i++) metrics[`metric_${i}`] = metrics.braking_distance;
  for (let first = 0; first < RUNS; first += RUNS_PER_WRITE) {
    let lines = '';
    for (let n = first + 1; n <= first + RUNS_PER_WRITE; n++) {
      const id = `R${String(n).padStart(5, '0')}`;
      const startUs = (END_MS - DAYS_MS + ((n - 0.5) * DAYS_MS) / RUNS) * 1000;
      const common = { bench: 'generic', procedure: 'stop', verdict: 'pass', simulated: false, revision: 1 };
      const run = { ...common, id, name: `${id}.1`, position: 2 * n, startUs } as SealedRun;
      lines += resultLines(run, result, null);
      if (n % 10 === 0) lines += resultLines({ ...run, voided: 'wrong pads' }, result, null);
    }
    expect(await writer.write(lines, new AbortController().signal)).toEqual({ status: 'accepted' });
  }

  async function timed<T>(what: string, refresh_s: number, work: () => Promise<T>): Promise<T> {
    let answer: T;
    const times = await repeated(async () => {
      const began = performance.now();
      answer = await work();
      return (performance.now() - began) / 1000;
    });
    const seconds = median(times);
    const figure = { measured: `${seconds.toFixed(2)} s`, target: `under ${refresh_s} s`, met: seconds < refresh_s };
    report({ what: `10,000 runs: ${what}`, ...figure });
    return answer;
  }
  const range = { from: END_MS - 240_000, to: END_MS };
  const live = await timed("a bench's variables", 2, () => open(influx, boards['bench-generic'], range));
  const verdict = await timed('its verdict', 2, () => live.rows('Latest verdict'));
  expect(verdict).toMatchObject([{ caption_en_si: 'R10000 · wrong pads' }]);
  expect(await timed('its table', 2, () => live.rows('Measured against predicted'))).toHaveLength(METRICS);
  expect((await timed('its annotations', 2, live.annotations)).flat()).toHaveLength(1);
  const history = await open(influx, boards['benchcert-history'], { from: END_MS - 3 * DAYS_MS, to: END_MS });
  const runs = await timed("the history's table", 60, () => history.rows('Runs'));
  expect(runs.map(({ run_id }) => Number(run_id.slice(1)))).toEqual(Array.from({ length: 1000 }, (_, i) => RUNS - i));
  const trend = await timed('one trend', 60, () => history.repeated('generic: Braking distance (m)'));
  expect(trend.measured).toHaveLength(0.9 * RUNS);
});
