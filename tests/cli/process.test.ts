import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { siteWithRuns } from '../support/archive.js';
import { runCli, spawnCli } from '../support/cli.js';
import { tripCsv } from '../support/history.js';
import { lacks, startInflux } from '../support/servers.js';
import { bench, embeddedBroker, startRecorder } from '../support/stream.js';

// Most tests run the command in their own process. These show that a real one does the same, and ends by itself.

test('a process gives the output and the status that the other tests see', async () => {
  const { cwd, cli } = await siteWithRuns([{ fault: 'fading-brake' }]);
  await cli('export', '1', '--out', 'stop.csv');
  const settings = ['--set', 'aircraft=ia63-pampa', '--set', 'condition=landing'];
  for (const [status, ...args] of [
    [0, '--help'],
    [1, 'analyse', 'stop.csv', '--bench', bench.name, ...settings],
    [0, 'verify'],
    [2, 'show', 'Ñ'],
    [2, 'runs', '--colour'],
  ]) {
    const outcome = await spawnCli(args, { cwd });
    expect(outcome.status, args.join(' ')).toBe(status);
    expect(await runCli(args, { cwd })).toEqual(outcome);
  }
});

test.skipIf(lacks('influxd'))('a command that talks to a server or waits for Ctrl-C leaves nothing open', async () => {
  const [broker, influx] = await Promise.all([embeddedBroker(), startInflux()]);
  await startRecorder(broker);
  const { cwd } = await siteWithRuns([], `broker: { url: "${broker}" }\ninflux: { url: "${influx.url}" }`);
  writeFileSync(join(cwd, 'trip.csv'), tripCsv(10));
  for (const [status, ...args] of [
    [0, 'import', 'trip.csv', '--bench', 'generic'],
    [0, 'refill'],
    [0, 'run', 'status', '--bench', bench.name],
    [1, 'doctor', '--bench', bench.name],
  ]) {
    expect(await spawnCli(args, { cwd }), args.join(' ')).toMatchObject({ status });
  }
});
