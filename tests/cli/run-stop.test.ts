import { expect, test } from 'vitest';
import { decodeReply } from '../../ingest/protocol/control.js';
import { runCli, startCli } from '../support/cli.js';
import { embeddedBroker } from '../support/stream.js';

test('run stop gives the deciding measurement, although it shares no folder with the recorder', async () => {
  const on = ['--bench', 'brake-dynamometer', '--broker', await embeddedBroker()];
  const stop = ['--set', 'aircraft=ia63-pampa', '--set', 'condition=landing'];
  await startCli(['serve', '--port', '0', ...on]).waitFor(/Ctrl-C/);
  await runCli(['run', 'start', ...on, ...stop]);
  await runCli(['agent', ...on, ...stop, '--source', 'simulator', '--fault', 'fading-brake', '--pace', '0']);
  const { status, stdout } = await runCli(['run', 'stop', ...on]);
  expect(status).toBe(1);
  // The limit is 10 ft/s².
  expect(stdout).toMatch(
    /SIMULATED DATA\)\nVerdict +fail\nBecause +Mean deceleration.* 2\.\d+ ± 0\.\d+ m\/s².*≥ 3\.048 m\/s²/,
  );
});

test("an older recorder's reply, which has no reasons, is still read", () => {
  const reply = { version: 1, status: 'finished', id: 'R00001', verdict: 'pass', certificate: null };
  expect(decodeReply(Buffer.from(JSON.stringify(reply)))).toEqual(reply);
});
