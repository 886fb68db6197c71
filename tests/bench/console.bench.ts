import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { lacks } from '../support/servers.js';
import { median, repeated, report } from './support/figures.js';
import { expectInInflux, percentile, simulatedStop, startSite, type TestSite } from './support/station.js';

const [SETTLING_MS, MEASURED_MS] = [2000, 12_000];
const WRITE_EVERY_MS = 5;

/** Opens the console's event stream, and gathers how old each point is when it comes, in milliseconds. */
function watchConsole({ url, benches }: TestSite, { reads = true } = {}): number[] {
  const ages: number[] = [];
  const take = (line: string) => {
    const { history, channels } = line.startsWith('data: ') ? JSON.parse(line.slice(6)) : { history: true };
    if (history || !channels) return;
    for (const { time } of Object.values(channels)) for (const seconds of time) ages.push(Date.now() - 1000 * seconds);
  };
  const asked = get(`${url}api/events?bench=${benches[0]}`, (reply) => {
    if (!reads) return void reply.pause();
    createInterface(reply)
      .on('error', () => {})
      .on('line', take);
  }).on('error', () => {});
  onTestFinished(() => void asked.destroy());
  return ages;
}

test.skipIf(lacks('mosquitto', 'influxd'))('sample → console', async () => {
  const { columns, rows } = simulatedStop();
  const rounds = await repeated(async () => {
    const site = await startSite(1);
    const agent = site.agent(site.benches[0], '--source', 'stdin');
    agent.child.stdin.write(`time,${columns.map(({ name }) => name)}\n`);
    await sleep(SETTLING_MS);
    const firstMs = Date.now();
    let nextMs = firstMs;
    const writing = setInterval(() => {
      let lines = '';
      for (; nextMs < Date.now(); nextMs++)
        lines += `${new Date(nextMs).toISOString()},${columns.map(({ values }) => values[(nextMs - firstMs) % rows])}\n`;
      agent.child.stdin.write(lines);
    }, WRITE_EVERY_MS);
    onTestFinished(() => clearInterval(writing));
    await sleep(SETTLING_MS);
    watchConsole(site, { reads: false });
    const arriving = watchConsole(site);
    await sleep(MEASURED_MS);
    clearInterval(writing);
    agent.child.stdin.end();
    expect((await agent.exited).status, agent.output.stderr).toBe(0);
    await expectInInflux(site, columns.length, nextMs - firstMs);
    // The ages mean something only if the agent has kept the times that it was given.
    expect(await site.influx.query('SELECT * FROM samples LIMIT 1')).toMatchObject([{ time: 1000 * firstMs }]);
    await site.stop();
    // The console keeps at least one point of each channel for every 20 ms.
    expect(arriving.length).toBeGreaterThan((columns.length * MEASURED_MS) / 20 / 2);
    return arriving;
  });
  const [half, most, all] = [0.5, 0.99, 1].map((share) =>
    Math.round(median(rounds.map((ages) => percentile(ages, share)))),
  );
  report({
    what: 'sample → console, 8 channels at 1 kHz',
    measured: `99 % within ${most} ms (median ${half} ms, longest ${all} ms)`,
    target: '99 % within 200 ms',
    met: most <= 200,
  });
});
