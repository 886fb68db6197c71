import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Archive, type SealedRun } from '../../archive/runs/runs.js';
import { finding } from '../../core/run/findings.js';
import { Forwarder } from '../../ingest/influx/forwarder.js';
import { resultFeed, resultLines } from '../../ingest/influx/result-feed.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { runCli } from '../support/cli.js';
import { generate, open } from '../support/grafana.js';
import { startInfluxAs } from '../support/influx-proxy.js';
import { exampleRun } from '../support/sealed.js';
import { lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const START = 1_700_000_000_000;
const HOUR = { from: START - 1_800_000, to: START + 1_800_000 };
const BENCH = 'version: 1\nname: rig-1\nrig: generic\nchannels:\n  position: { unit: m }\n';

/** On a server where a point that is written again keeps its first value. */
async function setUp(...flags: string[]) {
  const [file, data] = [join(tempFolder(), 'rig.yaml'), tempFolder()];
  writeFileSync(file, BENCH);
  const [influx, { boards }] = await Promise.all([startInfluxAs(3), generate(['--bench', file, ...flags])]);
  const [archive, writer] = [Archive.open(data), writerFor(influx.settings)];
  onTestFinished(() => archive.close());
  async function forward() {
    const results = new Forwarder({ feed: resultFeed({ archive, cursorName: 'site', log() {} }), writer, log() {} });
    results.start();
    expect(await results.drain(30_000)).toBe(true);
    results.stop();
    expect(results.rejectedWrites).toBe(0);
  }
  const view = (uid: string) => open(influx, boards[uid], HOUR);
  const verdict = async (title = 'Latest verdict') => (await view('bench-rig-1')).rows(title);
  return { influx, data, archive, writer, forward, view, verdict };
}

function measured(key: string, result = {}) {
  const run = exampleRun(key, { details: { settings: {}, specimen: 'Disc 7' } });
  return { ...run, result: { ...run.result, simulated: false, ...result } };
}

/** In the order that a table should not keep: no limit, a prediction, a pass, and last a fail, of 100 ft against 50 ft. */
function failing() {
  const metrics = {
    stop_time: { value: 2, unit: 's', uncertainty: 0.1 },
    initial_speed: { value: 20, unit: 'm/s', uncertainty: 0.1 },
    mean_deceleration: { value: 6, unit: 'm/s²', uncertainty: 0.1 },
    braking_distance: { value: 30.48, unit: 'm', uncertainty: 0.3048 },
  };
  const check = (metric, min, max, verdict) => ({ metric, event: 0, ...metrics[metric], min, max, verdict });
  return measured('a', {
    verdict: 'fail',
    events: [{ kind: 'stop', start_s: 0.5, metrics }],
    checks: [
      check('mean_deceleration', 3, null, 'pass'),
      { metric: 'peak_delta_p', event: null, value: null, unit: 'Pa', min: null, max: 1e7, verdict: 'inconclusive' },
      check('braking_distance', null, 15.24, 'fail'),
    ],
    comparisons: [{ metric: 'initial_speed', event: 0, predicted: 21 }],
  });
}

describe.skipIf(lacks('influxd'))('sealed results in the dashboards', () => {
  test('the verdict names its run, specimen and deciding metric, in the language and units asked for', async () => {
    const { archive, forward, verdict, view } = await setUp('--lang', 'es', '--units', 'us');
    await archive.seal(failing());
    await forward();
    const caption = /^R00001 · Disc 7 · Distancia de frenado: 100\.0 ± 1\.0 ft no cumple .*≤ 50 ft\.$/;
    expect(await verdict('Último veredicto')).toMatchObject([
      { outcome: 'fail', caption_es_us: expect.stringMatching(caption) },
    ]);
    const trend = await (await view('benchcert-history')).repeated('rig-1: Distancia de frenado (ft)');
    expect([trend.measured, trend.upperLimit, trend.lowerLimit]).toMatchObject([
      [{ value: expect.closeTo(100, 9) }],
      [{ value: expect.closeTo(50, 9) }],
      [],
    ]);
  });

  test('each metric has its own verdict, failures first, and only metrics with data have a trend', async () => {
    const { archive, forward, view } = await setUp();
    await archive.seal(failing());
    await forward();
    const rows = await (await view('bench-rig-1')).rows('Measured against predicted');
    expect(rows.sort((a, b) => a.place - b.place).map(({ metric, outcome }) => [metric, outcome])).toEqual([
      ['braking_distance', 'fail'],
      ['peak_delta_p', 'inconclusive'],
      ['mean_deceleration', 'pass'],
      ['initial_speed', ''],
      ['stop_time', ''],
    ]);
    const { options } = await view('benchcert-history');
    expect([options.limited.length, options.unlimited.length]).toEqual([2, 2]);
  });

  test('a finding that decides is named in place of a metric, and a long specimen leaves room for it', async () => {
    const { archive, forward, verdict, view } = await setUp();
    const findings = [finding('ends-at-speed', { effect: 'invalid' })];
    const details = { settings: {}, specimen: 'x'.repeat(100) };
    await archive.seal({ ...measured('a', { verdict: 'invalid', findings }), details });
    await forward();
    expect(await verdict()).toMatchObject([{ caption_en_si: `R00001 · ${'x'.repeat(39)}… · ${findings[0].message}` }]);
    // Its one check was within the limit, and must not be green.
    expect(await verdict('Measured against predicted')).toMatchObject([{ outcome: 'invalid' }]);
    expect((await view('benchcert-history')).options.limited).toEqual([]);
  });

  test('a site that forwarded its runs before there were states gets them', async () => {
    const { archive, forward, verdict } = await setUp();
    const { position } = await archive.seal(measured('a'));
    archive.setCursor('site', position);
    await forward();
    expect(await verdict()).toMatchObject([{ outcome: 'pass' }]);
  });

  test('refill withdraws a pass, and gives the reason in place of the metric', async () => {
    const { influx, data, archive, forward, verdict } = await setUp();
    const { id } = await archive.seal(measured('a'));
    await forward();
    archive.void({ run: id, reason: 'wrong pads' }, 'tester');
    const { status, stderr } = await runCli(['refill', '--data', data, ...influx.flags]);
    expect(status, stderr).toBe(0);
    expect(await verdict()).toMatchObject([{ outcome: 'void', caption_en_si: 'R00001 · Disc 7 · wrong pads' }]);
  });

  test('a pass that is voided after its folder was lost is withdrawn too', async () => {
    const { data, archive, forward, verdict } = await setUp();
    const { id, name } = await archive.seal(measured('a'));
    await forward();
    archive.void({ run: id, reason: 'lost' }, 'tester');
    rmSync(join(data, 'runs', name), { recursive: true });
    await forward();
    expect(await verdict()).toMatchObject([{ outcome: 'void' }]);
  });

  test('600 runs that start at one instant are each shown as they stand', async () => {
    const { writer, view } = await setUp();
    const { result } = measured('a');
    const runs = Array.from({ length: 600 }, (_, i) => {
      const id = `R${String(i + 1).padStart(5, '0')}`;
      const common = { bench: 'rig-1', procedure: 'stop', verdict: 'pass', simulated: false, startUs: START * 1000 };
      return { ...common, id, name: `${id}.1`, revision: 1, position: i + 1 } as SealedRun;
    });
    const voided = runs.filter((_, i) => i % 3 === 0).map((run) => ({ ...run, voided: 'x' }));
    // The voids come first, as when a refill overlaps them.
    for (const some of [voided, runs]) {
      const lines = some.map((run) => resultLines(run, result, null)).join('');
      expect(await writer.write(lines, new AbortController().signal)).toEqual({ status: 'accepted' });
    }
    const history = await view('benchcert-history');
    const shown = Object.fromEntries((await history.rows('Runs')).map(({ run_id, outcome }) => [run_id, outcome]));
    expect(shown).toEqual(Object.fromEntries(runs.map(({ id }, i) => [id, i % 3 === 0 ? 'void' : 'pass'])));
    expect((await history.repeated('rig-1: Braking distance (m)')).measured).toHaveLength(400);
  });
});
