import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { Forwarder } from '../../ingest/influx/forwarder.js';
import { resultFeed } from '../../ingest/influx/result-feed.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { generate, open } from '../support/grafana.js';
import { startInfluxAs } from '../support/influx-proxy.js';
import { exampleRun } from '../support/sealed.js';
import { eventually, lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const START = 1_700_000_000_000;
const HOUR = { from: START - 1_800_000, to: START + 1_800_000 };
const BENCH = `version: 1
name: rig-1
rig: generic
channels:
  position: { unit: m }
  supply: { role: pressure_in, unit: psi }
  tank: { role: pressure_out, unit: bar }
`;

async function setUp(version: 1 | 3 = 1) {
  const file = join(tempFolder(), 'rig.yaml');
  writeFileSync(file, BENCH);
  const [influx, { boards }] = await Promise.all([
    startInfluxAs(version),
    generate(['--bench', file, '--bench', 'generic']),
  ]);
  const writer = writerFor(influx.settings);
  await influx.query('CREATE DATABASE benchcert');
  const archive = Archive.open(tempFolder());
  const results = new Forwarder({ feed: resultFeed({ archive, cursorName: 'test', log() {} }), writer, log() {} });
  results.start();
  onTestFinished(() => {
    results.stop();
    archive.close();
  });
  const view = async (uid, chosen = {}) => {
    expect(await results.drain(30_000)).toBe(true);
    return open(influx, boards[uid], { ...HOUR, ...chosen });
  };
  return { influx, results, boards, archive, view };
}

/** A run that was measured. They all start at the same instant. */
function measured(key, verdict, changes = {}, result = {}) {
  const run = exampleRun(key, changes);
  return { ...run, result: { ...run.result, verdict, simulated: false, ...result } };
}

describe.skipIf(lacks('influxd'))('dashboards on a real InfluxDB', () => {
  test.each([1, 3] as const)(
    'a revised pass and a void pass no longer show as passes, on version %i',
    async (version) => {
      const { influx, archive, view } = await setUp(version);
      const trend = async () => {
        const history = await view('benchcert-history');
        const { measured, upperLimit } = await history.repeated('rig-1: Braking distance (m)');
        return [measured, upperLimit].map((rows) => rows.map(({ value }) => value));
      };
      const runs = async () =>
        (await (await view('benchcert-history')).rows('Runs')).map((r) => [r.revision, r.outcome]);
      const latest = async () => (await (await view('bench-rig-1')).rows('Latest verdict')).map((r) => r.outcome);

      const first = await archive.seal(measured('a', 'pass'));
      expect([await runs(), await latest(), await trend()]).toEqual([[[1, 'pass']], ['pass'], [[20], [25]]]);

      const second = await archive.seal(measured('b', 'fail', { revises: { run: first, reason: 'calibration' } }));
      expect([await runs(), await latest(), await trend()]).toEqual([[[2, 'fail']], ['fail'], [[20], [25]]]);

      // The first revision's limit must not show through.
      await archive.seal(measured('c', 'pass', { revises: { run: second, reason: 'limit' } }, { checks: [] }));
      expect([await runs(), await trend()]).toEqual([[[3, 'pass']], [[20], []]]);

      archive.void({ run: first.id, reason: 'wrong specimen' }, 'tester');
      expect([await runs(), await latest(), await trend()]).toEqual([[[3, 'void']], ['void'], [[], []]]);
      // On 3 the point that was written again still says that it passed.
      const rewritten = await influx.query('SELECT outcome FROM runs WHERE revision = 3');
      expect(rewritten).toMatchObject([{ outcome: version === 3 ? 'pass' : 'void' }]);
      const live = await view('bench-rig-1', { from: START + 1000 });
      expect(live.options.run).toEqual(['R00001']);
      expect(await live.annotations()).toMatchObject([[], [], [{ title: 'R00001', text: 'void' }]]);
      expect(await live.rows('Measured against predicted')).toMatchObject([
        { outcome: 'void', value_text_si: '20.00 ± 0.50 m', predicted_text_si: '21 m' },
      ]);
    },
  );

  test('an invalid run shows none of the metrics of the run before it', async () => {
    const { archive, view } = await setUp();
    await archive.seal(measured('a', 'pass'));
    await archive.seal(measured('b', 'invalid', {}, { events: [] }));
    const live = await view('bench-rig-1');
    expect(await live.rows('Latest verdict')).toMatchObject([
      { caption_en_si: expect.stringMatching(/^R00002/), outcome: 'invalid' },
    ]);
    expect(await live.rows('Measured against predicted')).toEqual([]);
    expect((await live.annotations())[0]).toHaveLength(2);
  });

  test('a void during an outage is not overtaken by the retry of its run', async () => {
    const { influx, results, archive, view } = await setUp();
    await influx.kill();
    const { id } = await archive.seal(measured('a', 'pass'));
    await eventually(() => expect(results.outage).toBeTruthy());
    archive.void({ run: id, reason: 'wrong specimen' }, 'tester');
    await influx.restart();
    expect(await (await view('bench-rig-1')).rows('Latest verdict')).toMatchObject([{ outcome: 'void' }]);
  });

  test('what is typed in a filter stays text', async () => {
    const { archive, view } = await setUp();
    const specimens = ['Freno "Ñ" 1/2 (a+b)', "O'Neil.*\\", undefined];
    for (const [i, specimen] of specimens.entries()) {
      await archive.seal(measured(`${i}`, 'pass', { details: { settings: {}, specimen } }));
    }
    const found = async (chosen) =>
      (await (await view('benchcert-history', chosen)).rows('Runs')).map(({ run_id }) => run_id);
    expect(await found({})).toEqual(['R00003', 'R00002', 'R00001']);
    expect(await found({ specimen: '"ñ" 1/2 (a+' })).toEqual(['R00001']);
    expect(await found({ specimen: "'Neil.*\\" })).toEqual(['R00002']);
    expect(await found({ specimen: '.*' })).toEqual(['R00002']);
    expect(await found({ specimen: '\\/' })).toEqual([]);
    expect(await found({ specimen: '3' })).toEqual([]);
    expect(await found({ bench: "rig-1/ OR 'a'" })).toEqual([]);
  });
});
