import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replayRecording } from '../../ingest/agent/replay.js';
import { readRecording } from '../../ingest/files/index.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually, lacks, startMosquitto } from '../support/servers.js';
import { bench, counted, embeddedBroker, sameNumbers, startRecorder } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const STOP = ['--set', 'aircraft=t34-mentor', '--set', 'condition=landing'];
const on = (broker: string) => ['--bench', bench.name, '--broker', broker];

test.skipIf(lacks('mosquitto'))('killing Mosquitto in mid-stream loses no sample and repeats none', async () => {
  const mosquitto = await startMosquitto();
  const { recorder, journal, runs } = await startRecorder(mosquitto.url);
  const recording = counted(200_000);
  const details = { settings: {} };
  const replayed = replayRecording({ bench, broker: mosquitto.url, data: tempFolder(), details, pace: 100, recording });
  await eventually(() => expect(journal.lastId()).toBeGreaterThan(2));
  await mosquitto.restart();
  expect(runs).toEqual([]);
  await replayed;
  await recorder.idle();
  expect(runs.map((run) => run.recording.findings)).toEqual([[]]);
  for (const part of ['time', 'values']) {
    expect(sameNumbers(runs[0].recording.channels.get('torque')[part], recording.channels.get('torque')[part])).toBe(
      true,
    );
  }
});

test('a replayed file gives the samples that reading it gives', async () => {
  const broker = await embeddedBroker();
  const { recorder, runs } = await startRecorder(broker);
  const path = join(tempFolder(), 'stop.csv');
  const rows = Array.from({ length: 300 }, (_, i) => `${i / 100},${900 - 3 * i},${i % 10 ? '' : 1800 - i}`);
  writeFileSync(path, `time [s],speed [rpm],brake_pressure [psi]\n${rows.join('\n')}\n`);
  const agent = await runCli([
    'agent',
    ...on(broker),
    '--source',
    `file:${path}`,
    '--pace',
    '0',
    ...STOP,
    '--operator',
    'Ñ',
  ]);
  expect(agent).toMatchObject({ status: 0, stdout: expect.stringContaining('330 values') });
  await recorder.idle();
  expect(runs).toMatchObject([{ details: { procedure: 'stop', operator: 'Ñ' }, recording: { simulated: false } }]);
  for (const [name, { time, values }] of (await readRecording(path, { bench })).recording.channels) {
    const replayed = runs[0].recording.channels.get(name);
    expect(replayed.time).toEqual(time);
    expect([...replayed.values]).toEqual([...values].map((value) => expect.closeTo(value, 7)));
  }
});

test('run stop prints the outcome and exits by its verdict', async () => {
  const broker = await embeddedBroker();
  const { runs } = await startRecorder(broker);
  expect(await runCli(['run', 'start', ...on(broker), ...STOP, '--specimen', 'disc 7'])).toMatchObject({ status: 0 });
  expect(await runCli(['agent', ...on(broker), '--source', 'simulator', '--pace', '0'])).toMatchObject({ status: 0 });
  const stopped = await runCli(['run', 'stop', ...on(broker)]);
  expect(stopped).toMatchObject({ status: 1, stdout: expect.stringMatching(/run-2\nVerdict +fail\n.*stop\.pdf/) });
  expect(runs[1]).toMatchObject({ details: { specimen: 'disc 7' }, recording: { simulated: true, findings: [] } });
  expect(runs[1].recording.channels.get('speed').values).toEqual(runs[0].recording.channels.get('speed').values);
});

test('the run of a killed agent is closed, as invalid, by the next one', async () => {
  const [broker, data] = [await embeddedBroker(), tempFolder()];
  const { recorder, journal, runs } = await startRecorder(broker);
  const args = ['agent', ...on(broker), '--data', data, '--source', 'simulator'];
  const killed = startCli([...args, '--name', 'killed']);
  await eventually(() => expect(journal.lastId()).toBeGreaterThan(2));
  await killed.stop('SIGKILL');
  expect(await runCli([...args, '--pace', '0'])).toMatchObject({ status: 0 });
  await recorder.idle();
  expect(runs.find(({ key }) => key.includes('killed')).recording.findings).toMatchObject([{ reason: 'run-cut' }]);
});

test.each([
  [['agent', '--source', 'serial'], /not a source; give one of simulator, file:PATH/],
  [['agent', '--source', 'simulator', '--pace', 'fast'], /--pace "fast"/],
  [['run', 'start', '--procedure', 'bake'], /bake/],
  [['run', 'start', ...STOP, '--specimen', ''], /--specimen must not be empty/],
])('bad usage is refused up front: %j', async (args, problem) => {
  const outcome = await runCli([...args, ...on(await embeddedBroker())]);
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringMatching(problem) });
});
