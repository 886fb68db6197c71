import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bodyOf } from '../../archive/ledger/ledger.js';
import { Archive } from '../../archive/runs/runs.js';
import { startRun } from '../../ingest/protocol/run-client.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually } from '../support/servers.js';
import { bench, embeddedBroker, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

async function serve(cwd = tempFolder()) {
  const broker = await embeddedBroker();
  const station = startCli(['serve', '--broker', broker], { cwd });
  await station.waitFor(/Recording/);
  const archive = Archive.open(join(cwd, 'benchcert-data'));
  onTestFinished(() => archive.close());
  const cli = (...args: string[]) => runCli([...args, '--bench', bench.name, '--broker', broker], { cwd });
  return { broker, station, archive, cli, cwd };
}

test('an abandoned run is sealed and voided if it can be, and else entered in the ledger', async () => {
  const { broker, archive, cli, cwd } = await serve();
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const details = { settings: { aircraft: 't34-mentor', condition: 'landing' }, campaign: 'wear' };
  const abandon = () => cli('run', 'abandon', '--reason', 'the belt came off', '--by', 'Ana');
  const last = () => bodyOf(archive.ledger.after(0).at(-1));
  const { send, receipts } = await startDevice(broker);
  expect((await abandon()).stderr).toMatch(/no run is open/);

  await startRun(client, details);
  expect(await abandon()).toMatchObject({ status: 0, stdout: expect.stringMatching(/nothing that could be sealed/) });
  expect(last()).toMatchObject({
    action: 'abandon',
    campaign: 'wear',
    by: 'Ana',
    reason: expect.stringMatching(/belt.*no sample/),
  });

  let { startUs: t } = await startRun(client, details);
  send(frameOf(1, [t, t + 5], [1, 2]));
  await eventually(() => expect(receipts).toHaveLength(1));
  expect((await abandon()).stdout).toMatch(/sealed as R00001, which is void; its verdict was invalid/);
  expect(last()).toMatchObject({ action: 'void', run: 'R00001', by: 'Ana', reason: 'Abandoned: the belt came off' });
  expect(archive.folderOf(archive.get('R00001')).recording().channels.get('speed').time).toHaveLength(2);

  ({ startUs: t } = await startRun(client, { ...details, procedure: 'unknown' }));
  send(frameOf(2, [t, t + 5], [1, 2]));
  await eventually(() => expect(receipts).toHaveLength(2));
  expect((await cli('run', 'stop', '--no-wait')).stderr).toMatch(/could not be finished.*"run abandon"/s);
  expect((await abandon()).status).toBe(0);
  expect(last()).toMatchObject({ action: 'abandon', reason: expect.stringMatching(/could not be analysed/) });
  expect(JSON.parse((await cli('run', 'status', '--json')).stdout).runs).toEqual([]);
  expect((await runCli(['verify'], { cwd })).status).toBe(0);
});

test('serve starts on a journal that is no database, and a full one makes room from sealed runs', {
  timeout: 60_000,
}, async () => {
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'benchcert-data'));
  writeFileSync(join(cwd, 'benchcert-data', 'journal.db'), 'no database'.repeat(999));
  writeFileSync(join(cwd, 'benchcert.yaml'), 'version: 1\njournal:\n  max_size: 1 MB\n');
  const { broker, station } = await serve(cwd);
  expect(station.output.stderr).toMatch(/journal was damaged.*not yet sealed are LOST/);
  const { send, receipts } = await startDevice(broker);
  const t = Date.now() * 1000;
  const times = Array.from({ length: 62_000 }, (_, i) => t + i);
  const mark = {
    startUs: t,
    endUs: times.at(-1),
    details: { settings: { aircraft: 't34-mentor', condition: 'landing' } },
    findings: [],
  };
  send(
    frameOf(
      1,
      times,
      times.map(() => 0),
      { inRun: true, last: true, mark },
    ),
  );
  await station.waitFor(/R00001/);
  await eventually(() => {
    send(frameOf(1, [t + 1e6], [0], { boot: 'f'.repeat(16) }));
    expect(receipts.at(-1).boot).toBe('f'.repeat(16));
  });
  expect(station.output.stderr).not.toMatch(/\n\s+at /);
});
