import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sampleFeed } from '../../ingest/influx/sample-feed.js';
import { InfluxV1Writer } from '../../ingest/influx/writing/writer-v1.js';
import { loadBench } from '../../lab/site/benches.js';
import { extent, generate, open, panelsOf } from '../support/grafana.js';
import { framesOf, store } from '../support/sample-frames.js';
import { lacks, startInflux } from '../support/servers.js';
import { tempJournal } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const START = 1_700_000_000_000;
const around = (ms: number) => ({ from: START - ms / 2, to: START + ms / 2 });
const [MINUTES, HOUR, DAY] = [240_000, 3_600_000, 86_400_000].map(around);
const PSI_PER_BAR = 14.503774;
const BENCH = `version: 1
name: rig-1
rig: generic
channels:
  brake_command: { active: low }
  drive_command: {}
  tank: { role: pressure_out, unit: bar }
  supply: { role: pressure_in, unit: psi }
  position: { unit: m }
`;

async function setUp() {
  const file = join(tempFolder(), 'rig.yaml');
  writeFileSync(file, BENCH);
  const [influx, { boards }] = await Promise.all([startInflux(), generate(['--bench', file, '--bench', 'generic'])]);
  const writer = new InfluxV1Writer({ url: influx.url, database: 'benchcert' });
  await influx.query('CREATE DATABASE benchcert');
  const journal = tempJournal();
  const feed = sampleFeed({
    journal,
    cursorName: '',
    benches: [file, 'generic'].map((one) => loadBench(one)),
    log() {},
  });
  async function send(bench, source, count, channels, startMs = START) {
    let lines = '';
    for (const frame of framesOf(source, 1000 * startMs, count, channels)) {
      const position = journal.lastId();
      store(journal, bench, frame);
      lines += feed.after(position).lines;
    }
    const { status, reason } = await writer.write(lines, new AbortController().signal);
    expect(status, reason).toBe('accepted');
  }
  return { boards, send, view: (bench, chosen) => open(influx, boards[`bench-${bench}`], chosen) };
}

const supply = (ms) => (ms >= 5000 && ms < 5020 ? 3000 : ms >= 9000 && ms < 9020 ? 200 : 1000);
const across = [200, 3000].map((psi) => expect.closeTo(psi - 10 * PSI_PER_BAR, 3));
const answering = (results) => Object.keys(results).filter((refId) => results[refId].length > 0);

describe.skipIf(lacks('influxd'))('plots on a real InfluxDB', () => {
  test('a 20 ms spike and a 20 ms dip show at any zoom, from one query, with the outlet in another unit', async () => {
    const { boards, send, view } = await setUp();
    await send('rig-1', 'daq', 10_000, { supply: ['psi', supply], tank: ['bar', () => 10] });
    const plots = panelsOf(boards['bench-rig-1']).filter(({ type }) => type === 'timeseries');
    expect(plots.map(({ title }) => title)).toEqual(['Position', 'supply', 'ΔP', 'tank']);
    for (const [refId, range] of Object.entries({ samples: MINUTES, second: HOUR, minute: DAY })) {
      const zoom = await view('rig-1', range);
      expect(answering(await zoom.results(plots[1]))).toEqual([refId]);
      expect(extent(await zoom.rows('supply'))).toEqual([200, 3000]);
      expect(extent(await zoom.rows('ΔP'))).toEqual(across);
    }
    const close = await view('rig-1', { from: START + 4900, to: START + 5100 });
    expect((await close.rows('supply')).filter(({ min }) => min === 3000)).toHaveLength(20);
    expect(close.options.source).toEqual(['daq']);
  });

  test('ΔP is drawn from two sources, and only those of the range are offered', async () => {
    const { send, view } = await setUp();
    await send('rig-1', 'old', 100, { supply: ['psi', () => 5000] }, START - 7_200_000);
    await send('rig-1', 'a', 10_000, { supply: ['psi', supply] });
    await send('rig-1', 'b', 10_000, { tank: ['kPa', () => 1000] }, START + 0.5);
    const hour = await view('rig-1', HOUR);
    expect([hour.options.source, extent(await hour.rows('ΔP'))]).toEqual([['a', 'b'], across]);
    expect(extent(await (await view('rig-1', DAY)).rows('supply'))).toEqual([200, 5000]);
    expect(extent(await (await view('rig-1', { ...DAY, source: 'a' })).rows('supply'))).toEqual([200, 3000]);
  });

  test('a command of 20 ms shows on the strip at any zoom, in reverse or active low', async () => {
    const { boards, send, view } = await setUp();
    const pulse = (rest, active) => ['', (ms) => (ms >= 500 && ms < 520 ? active : rest)];
    await send('rig-1', 'plc', 2000, { brake_command: pulse(1, 0), drive_command: pulse(0, -1) });
    const [strip] = panelsOf(boards['bench-rig-1']).filter(({ type }) => type === 'state-timeline');
    for (const range of [MINUTES, HOUR, DAY]) {
      const results = await (await view('rig-1', range)).results(strip);
      const states = answering(results).map((refId, i) => {
        const [least] = extent(results[refId]);
        const { value } = strip.fieldConfig.overrides[i].properties.find(({ id }) => id === 'mappings');
        const fits = ({ options: { from, to } }) => least >= (from ?? -Infinity) && least <= (to ?? Infinity);
        return value.find(fits).options.result.text;
      });
      expect(states).toEqual(['on', 'reverse']);
    }
  });

  test('a bench that declares no channels has a plot for each that it was sent, and for ΔP', async () => {
    const { send, view } = await setUp();
    await send('generic', 'replay-1', 100, {
      speed: ['km/h', (ms) => ms],
      brake_command: ['', () => 1],
      pressure_in: ['bar', () => 50],
      pressure_out: ['psi', () => PSI_PER_BAR],
    });
    await send('rig-1', 'daq', 100, { speed: ['km/h', () => 5000], position: ['m', () => 1] });
    const { options } = await view('generic', HOUR);
    expect(options.channel).toEqual(['delta_p_bar', 'pressure_in_bar', 'pressure_out_psi', 'speed_km_per_h']);
    for (const range of [MINUTES, HOUR, DAY]) {
      const drawn = async (channel) => extent(await (await view('generic', { ...range, channel })).rows('$channel'));
      expect([await drawn('speed_km_per_h'), await drawn('delta_p_bar')].flat()).toEqual([0, 99, 49, 49]);
    }
  });
});
