import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import { Archive } from '../../archive/runs/runs.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import type { Frame } from '../../ingest/protocol/frame.js';
import { runCli, startCli } from '../support/cli.js';
import { FIRST_RISE_S, noiseAt, PERIOD_S, type Pulses, pulseAt, pulseBench } from '../support/parts.js';
import { readPdf } from '../support/pdf.js';
import { eventually } from '../support/servers.js';
import { BOOT, bench, embeddedBroker, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const [RATE, ROWS] = [500, 173];
/** 20 s of two channels, so 40 cycles to a part. */
const SMALL_PARTS = 'longest_run: { values: 20000 }';

const rowsOf = ({ cycles }: Pulses) => Math.round((FIRST_RISE_S + cycles * PERIOD_S + 0.4) * RATE);
const cellsAt = (pulses: Pulses, row: number) => {
  const { bar, command } = pulseAt(pulses, row / RATE);
  return [Math.round(1000 * (bar + 0.1 * noiseAt(row))) / 1000, command];
};

function framesOf(pulses: Pulses, startUs: number): Frame[] {
  const [total, count] = [rowsOf(pulses), Math.ceil(rowsOf(pulses) / ROWS)];
  return Array.from({ length: count }, (_, n) => {
    const rows = Array.from({ length: Math.min(ROWS, total - n * ROWS) }, (_, i) => n * ROWS + i);
    const timesUs = Float64Array.from(rows, (row) => startUs + (row * 1e6) / RATE);
    const columns = [
      ['pressure', 'bar'],
      ['valve_command', ''],
    ].map(([name, unit], c) => ({
      name,
      unit,
      values: Float64Array.from(rows, (row) => cellsAt(pulses, row)[c]),
    }));
    const own = { sequence: n + 1, untilUs: timesUs[rows.length - 1], last: n === count - 1 };
    return { source: 'daq', boot: BOOT, simulated: true, inRun: false, blocks: [{ timesUs, columns }], ...own };
  });
}

async function setUp(options: Parameters<typeof pulseBench>[0]) {
  const [cwd, broker] = [tempFolder(), await embeddedBroker()];
  writeFileSync(join(cwd, 'bench.yaml'), pulseBench(options).replace('pulses', bench.name));
  const data = join(cwd, 'benchcert-data');
  const reach = ['--bench', 'bench.yaml', '--broker', broker];
  const cli = (...args: string[]) => runCli(args, { cwd });
  const json = async (...args: string[]) => {
    const { stdout, stderr, status } = await cli(...args, '--json');
    expect(stdout, stderr).not.toBe('');
    return { ...JSON.parse(stdout), status };
  };
  const serve = async () => {
    const served = startCli(['serve', ...reach, '--port', '0'], { cwd });
    await served.waitFor(/Recording\./);
    return served;
  };
  const device = await startDevice(broker);
  /** As an agent would, until each has its receipt. */
  const deliver = async (frames: readonly Frame[]) => {
    const owed = () =>
      frames.filter(
        ({ sequence: n }) =>
          !device.receipts.some(({ ranges }) => ranges.some(({ first, last }) => first <= n && n <= last)),
      );
    device.send(...frames);
    await eventually(() => expect(owed().map(({ sequence }) => sequence)).toEqual([]));
  };
  const start = async (pulses: Pulses, ...more: string[]) => {
    expect((await cli('run', 'start', ...reach, ...more)).status).toBe(0);
    return framesOf(pulses, nowUs());
  };
  return { cwd, data, reach, cli, json, serve, deliver, start };
}

/** The times of all the samples that the parts hold, each once. */
function sealedTimes(data: string): number {
  const archive = Archive.open(data);
  const times = archive.find().flatMap((run) => {
    const { startUs, channels } = archive.folderOf(run).recording();
    return [...channels.get('pressure').time].map((time) => startUs + Math.round(time * 1e6));
  });
  archive.close();
  return new Set(times).size;
}

test("an operator's run goes on in parts through late frames and crashes, and is reported, issued and verified as one", async () => {
  const pulses = { cycles: 200 };
  const site = await setUp({ top: SMALL_PARTS, window: '{ every: valve_command, expect: 200 }' });
  const { cwd, data, reach, cli, json, deliver } = site;
  let served = await site.serve();
  writeFileSync(
    join(cwd, 'plan.yaml'),
    'version: 1\ntitle: Tubes\nbench: ./bench.yaml\nblocks: [{ name: Pulses, runs: 2 }]\n',
  );
  expect((await cli('campaign', 'start', 'tubes', '--plan', 'plan.yaml')).stderr).not.toMatch(/error/i);
  const frames = await site.start(pulses, '--campaign', 'tubes', '--specimen', 'tube 7');

  // The first part waits for a frame that is late.
  await deliver(frames.slice(0, 100).toSpliced(20, 1));
  expect((await json('run', 'status', ...reach)).runs).toMatchObject([{ state: 'open' }]);
  expect(existsSync(join(data, 'runs', 'R00001.1'))).toBe(false);
  await served.stop('SIGKILL');

  // A crash after a part was sealed, and before the journal had a note of it.
  const journal = new Sqlite(join(data, 'journal.db'));
  journal.exec("CREATE TRIGGER crash BEFORE UPDATE OF part ON windows BEGIN SELECT raise(FAIL, 'no power'); END");
  served = await site.serve();
  await deliver([frames[20]]);
  await served.waitFor(/a part of the open run could not be sealed/);
  await served.stop('SIGKILL');
  journal.exec('DROP TRIGGER crash').close();

  served = await site.serve();
  await deliver(frames.slice(100, 200).reverse());
  await served.waitFor(/R00002, part 2 of T00001, on \S+ \(simulated\): inconclusive/);
  await served.stop('SIGKILL');
  expect(await json('show', 'T1')).toMatchObject({ verdict: 'inconclusive', finished: false });
  expect((await cli('report', 'T00001', '--issue', 'A. Ruiz')).stderr).toMatch(/its last part is not sealed/);

  served = await site.serve();
  await deliver(frames.slice(200));
  const outcome = await json('run', 'stop', ...reach);
  expect(outcome).toMatchObject({
    status: 0,
    verdict: 'pass',
    test: 'T00001',
    certificate: expect.stringMatching(/T00001\.pdf$/),
  });
  await served.stop();

  const whole = await json('show', 'T00001');
  expect(whole).toMatchObject({ verdict: 'pass', cycles: 200, requirements: [{ count: 200, total: 200 }] });
  expect(whole.parts.length).toBeGreaterThanOrEqual(6);
  expect(whole.parts.at(-1).run).toBe(`${outcome.id}.1`);
  expect(sealedTimes(data)).toBe(rowsOf(pulses));
  expect(new Set(JSON.parse((await cli('runs', '--json')).stdout).map(({ verdict }) => verdict))).toEqual(
    new Set(['inconclusive']),
  );
  expect((await cli('show', 'R00002')).stdout).toMatch(/part +2 of the long test T00001/);
  expect((await cli('show', 'T00001')).stdout).toMatch(/cycles +200\n[\s\S]*whole test: PASS/);
  expect(await json('campaign', 'status', 'tubes')).toMatchObject({
    done: 1,
    verdict: 'incomplete',
    stops: [{ run: 'T00001', verdict: 'pass' }],
  });
  expect((await cli('report', '--campaign', 'tubes', '--issue', 'A. Ruiz', '--out', 'tubes.pdf')).status).toBe(0);

  for (const [lang, title] of [
    ['en', 'Long-test report'],
    ['es', 'Informe de ensayo largo'],
  ]) {
    const issued = await cli('report', 'T00001', '--issue', 'A. Ruiz', '--lang', lang, '--out', `${lang}.pdf`);
    expect(issued.status, issued.stderr).toBe(0);
    expect(readPdf(readFileSync(join(cwd, `${lang}.pdf`))).pages.join(' ')).toMatch(
      new RegExp(`${title}[\\s\\S]*tube 7[\\s\\S]*200`),
    );
  }
  expect((await cli('export', 'T00001', '--out', 'all.zip')).status).toBe(0);
  expect((await cli('export', 'R00002', '--out', 'one.zip')).status).toBe(0);
  for (const target of [
    [],
    ['T00001'],
    ['en.pdf', '--in-force'],
    ['es.pdf', '--alone'],
    ['tubes.pdf'],
    ['all.zip'],
    ['one.zip'],
  ])
    expect(await json('verify', ...target), `${target}`).toMatchObject({ verified: true, problems: [] });

  // The journal can give up all that is sealed.
  const opened = Journal.open(join(data, 'journal.db'));
  expect(opened.freeSealed({ throughId: opened.lastId(), olderThanMs: 1e9, limit: 1e6 })).toBe(frames.length);
  opened.close();

  const [second, third, aside] = [join(data, 'runs/R00002.1'), join(data, 'runs/R00003.1'), join(cwd, 'aside')];
  renameSync(second, aside);
  for (const target of ['T00001', 'R00003', 'en.pdf'])
    expect((await json('verify', target)).verified, target).toBe(false);
  expect(await json('show', 'T00001')).toMatchObject({ verdict: 'inconclusive', parts: { 1: { outcome: null } } });
  renameSync(third, second);
  renameSync(aside, third);
  expect((await json('verify', 'T00001')).verified).toBe(false);
  expect((await json('show', 'T00001')).verdict).toBe('inconclusive');
  renameSync(third, aside);
  renameSync(second, third);
  renameSync(aside, second);

  // A corrected part is still that part, and outdates the report.
  expect((await cli('amend', 'R00002', '--specimen', 'tube 8', '--reason', 'a slip', '--by', 'A. Ruiz')).status).toBe(
    0,
  );
  expect(await json('verify', 'T00001')).toMatchObject({ verified: true });
  expect(await json('show', 'T00001')).toMatchObject({ verdict: 'pass', cycles: 200 });
  expect(await json('verify', 'en.pdf')).toMatchObject({ problems: [], standing: 'withdrawn' });
  expect((await cli('void', 'R00003', '--reason', 'a hose burst', '--by', 'A. Ruiz')).status).toBe(0);
  expect(await json('show', 'T00001')).toMatchObject({ verdict: 'inconclusive', voided: 'a hose burst' });
  expect(await json('campaign', 'status', 'tubes')).toMatchObject({ done: 0, stops: [{ standing: 'voided' }] });
});

test('"run stop" exits with a failure of an early part', async () => {
  const { reach, json, serve, start, deliver } = await setUp({ top: SMALL_PARTS });
  await serve();
  await deliver(await start({ cycles: 90, top: (cycle) => (cycle === 12 ? 220 : 250) }));
  expect(await json('run', 'stop', ...reach)).toMatchObject({
    status: 1,
    verdict: 'fail',
    reasons: [expect.stringMatching(/cycle 12, in part 1; 1 of 90/)],
  });
});

test('"run stop --no-wait" seals the parts that a missing frame held up, and the whole does not pass', async () => {
  const { reach, json, serve, start, deliver } = await setUp({ top: SMALL_PARTS });
  await serve();
  await deliver((await start({ cycles: 90 })).toSpliced(10, 1));
  expect(await json('run', 'stop', '--no-wait', ...reach)).toMatchObject({ status: 3, test: 'T00001' });
  expect((await json('show', 'T00001')).findings.map(({ item }) => item.reason)).toContain('frames-missing');
});

test('"run abandon" voids the whole test', async () => {
  const { data, reach, json, serve, start, deliver } = await setUp({ top: SMALL_PARTS });
  await serve();
  await deliver(await start({ cycles: 90 }));
  await json('run', 'abandon', ...reach, '--reason', 'the belt came off', '--by', 'A. Ruiz');
  expect(await json('show', 'T00001')).toMatchObject({
    verdict: 'inconclusive',
    cycles: 90,
    voided: 'Abandoned: the belt came off',
  });
  expect(existsSync(join(data, 'certificates', 'T00001.pdf'))).toBe(false);
});

test("a trigger's run goes on in parts", async () => {
  const trigger =
    'trigger: { start: { channel: valve_command, edge: rising }, duration: 45.3 s, before: 0.2 s, after: 0 s }';
  const { json, serve, deliver } = await setUp({ top: `${SMALL_PARTS}\n${trigger}` });
  const served = await serve();
  await deliver(framesOf({ cycles: 90 }, nowUs()));
  await served.waitFor(/Long test T00001, 90 cycles: pass/);
  expect((await json('show', 'T00001')).parts.length).toBeGreaterThanOrEqual(3);
});

test.each([SMALL_PARTS, 'longest_run: { events: 30 }'])('a replay is sealed in parts with %s', async (top) => {
  const pulses = { cycles: 100 };
  const { cwd, data, reach, cli, json, serve } = await setUp({ top });
  const rows = Array.from({ length: rowsOf(pulses) }, (_, row) => `${row / RATE},${cellsAt(pulses, row)}\n`);
  writeFileSync(join(cwd, 'simulated.csv'), `time (s),pressure (bar),valve_command\n${rows.join('')}`);
  // A file that is only analysed is judged whole, whatever the longest run.
  expect((await json('analyse', 'simulated.csv', '--bench', 'bench.yaml')).verdict).toBe('pass');
  const served = await serve();
  const replayed = await cli('agent', ...reach, '--source', 'file:simulated.csv', '--pace', '0');
  expect(replayed.status, replayed.stderr).toBe(0);
  await served.waitFor(/Long test T00001, 100 cycles: pass/);
  expect((await json('show', 'T00001')).parts.length).toBeGreaterThanOrEqual(3);
  expect(sealedTimes(data)).toBe(rows.length);
});
