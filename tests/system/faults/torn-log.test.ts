import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, lacks } from '../../support/servers.js';
import { startSite } from './site.js';

/** The head of an entry of 256 bytes, without them. */
const TORN_ENTRY = Buffer.from([1, 0, 0, 1, 0]);

test.skipIf(lacks('mosquitto', 'influxd'))('refill gives back what InfluxDB drops after a torn write', async () => {
  const site = await startSite();
  const { influx } = site;
  const stored = async () => (await influx.query('SELECT count(speed_rpm) FROM samples'))[0].count;
  const storedAllSoFar = ({ written } = site.agent) =>
    eventually(async () => expect(await stored()).toBeGreaterThan(written));
  await storedAllSoFar();

  await influx.kill();
  const logs = readdirSync(join(influx.folder, 'wal'), { recursive: true }).filter((name) => name.endsWith('.wal'));
  for (const log of logs) appendFileSync(join(influx.folder, 'wal', log), TORN_ENTRY);
  await influx.restart();
  await storedAllSoFar();

  await influx.restart();
  // A release that has mended this loses nothing, and is not refilled. Either way every row must be there.
  expect(influx.startLogs[1]).toContain('File corrupt');
  expect(await site.finish('a torn log')).toEqual([site.agent.written]);
});
