import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli } from '../support/cli.js';
import { cannotRun, commandsOf, LOOKUP_PAGES, needsServers } from '../support/manual.js';
import { expectToRun, useManualSite } from '../support/manual-site.js';
import { lacks, startInflux, startMosquitto } from '../support/servers.js';

const newSite = useManualSite(['stop.csv']);

test.skipIf(lacks('mosquitto', 'influxd')).each(LOOKUP_PAGES.filter(needsServers))('%s', async (page) => {
  const site = newSite();
  const commands = commandsOf(page).filter((shown) => !cannotRun(shown));
  const usesInflux = commands.some(({ args }) => args.includes('--influx'));
  const [broker, influx] = await Promise.all([startMosquitto(), usesInflux ? startInflux() : undefined]);
  // Nothing may reach the usual ports, where this machine could have servers of its own.
  const options = { cwd: site, env: { BENCHCERT_BROKER: broker.url, BENCHCERT_CONSOLE_PORT: '0' } };
  const standIn = (word: string) =>
    word
      .replace('mqtt://127.0.0.1:1883', broker.url)
      .replace('http://127.0.0.1:8086', influx?.url ?? '')
      .replace(/^\/srv/, site);

  let recorder: ReturnType<typeof startCli> | undefined;
  const stopRecorder = async () => {
    if (recorder) expect((await recorder.stop()).status).toBe(0);
    recorder = undefined;
  };
  const serve = async (args: string[]) => {
    await stopRecorder();
    recorder = startCli(args, options);
    await recorder.waitFor(/Recording/);
  };

  for (const shown of commands) {
    const args = shown.args.map(standIn);
    const [command, second] = args;
    // What the page takes for granted: a recorder, a stop on the rig, or history in InfluxDB.
    if (command === 'run' && !recorder) await serve(['serve', '--bench', 'dynamometer.yaml']);
    if (command === 'run' && second === 'stop') {
      const agent = startCli(['agent', '--bench', 'brake-dynamometer', '--source', 'stdin'], options);
      agent.child.stdin.end(readFileSync(join(site, 'stop.csv')));
      expect((await agent.exited).status).toBe(0);
    }
    if (command === 'import' && second === '--influx') {
      const speed = (i: number) => Math.max(0, Math.min(600, 1600 - i));
      const line = (i: number) =>
        `samples,bench=brake-dynamometer,source=daq speed_rpm=${speed(i)} ${1.68e12 + i * 10}`;
      await fetch(`${influx?.url}/query?q=CREATE+DATABASE+benchcert`, { method: 'POST' });
      const body = Array.from({ length: 2500 }, (_, i) => line(i)).join('\n');
      await fetch(`${influx?.url}/write?db=benchcert&precision=ms`, { method: 'POST', body });
    }
    if (command === 'demo') await stopRecorder();

    if (command === 'serve') await serve(args);
    else await expectToRun(args.includes('simulator') ? [...args, '--pace', '0'] : args, options);
    if (command === 'init') options.cwd = join(site, second);
  }
  await stopRecorder();
});
