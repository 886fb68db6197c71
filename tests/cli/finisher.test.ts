import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Finisher } from '../../lab/station/finisher.js';
import { tempFolder } from '../support/temp.js';

/** Dies at every run called "fatal", and at its first meeting with "once". */
const THREAD = `
import { existsSync, writeFileSync } from 'node:fs';
import { parentPort, threadId, workerData } from 'node:worker_threads';
parentPort.on('message', ({ window: { key } }) => {
  const met = workerData.data + '/' + key;
  const again = existsSync(met);
  writeFileSync(met, '');
  if (key === 'fatal') throw new Error('out of luck');
  if (key === 'once' && !again) process.exit(3);
  const reply = key === 'refused' ? { failure: 'the disk is full' } : { finished: { key, threadId } };
  setTimeout(() => parentPort.postMessage(reply), 20);
});`;

function startFinisher() {
  const data = tempFolder();
  const main = join(data, 'thread.mjs');
  writeFileSync(main, THREAD);
  const logged = [];
  const finisher = new Finisher({ site: { data }, main, log: (line) => logged.push(line) });
  finisher.start();
  onTestFinished(() => finisher.stop());
  return { finisher, logged, finish: (key) => finisher.finish({ window: { key }, bench: { name: 'rig', text: '' } }) };
}

test('a run whose thread dies is finished by a new one', async () => {
  const { finish, logged } = startFinisher();
  expect(await finish('once')).toMatchObject({ key: 'once' });
  expect(logged).toEqual(['rig: the analysis was cut short (status 3); trying once more']);
});

test('a run that kills every thread fails, and the one behind it does not', async () => {
  const { finish } = startFinisher();
  const [fatal, next] = [finish('fatal'), finish('next')];
  await expect(fatal).rejects.toThrow('cut short (out of luck)');
  expect(await next).toMatchObject({ key: 'next' });
});

test('an ordinary failure keeps its words and its thread', async () => {
  const { finish, logged } = startFinisher();
  const { threadId } = await finish('first');
  await expect(finish('refused')).rejects.toThrow('the disk is full');
  expect(await finish('last')).toEqual({ key: 'last', threadId });
  expect(logged).toEqual([]);
});

test('stopping waits for every run that was given', async () => {
  const { finisher, finish } = startFinisher();
  const done = [];
  for (const key of ['a', 'b', 'c']) void finish(key).then((finished) => done.push(finished.key));
  await finisher.stop();
  expect(done).toEqual(['a', 'b', 'c']);
});
