import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { lacks } from '../../support/servers.js';
import { residentMegabytes } from './counted-stream.js';
import { startSite } from './site.js';

const [STEPS, STEP_MS, ROWS_PER_SECOND] = [7, 10_000, 50_000];
/** A time and two values. */
const ROW_BYTES = 24;

test.skipIf(lacks('mosquitto', 'influxd')).each(['mosquitto', 'influx'])(
  'memory stays flat while %s is down',
  { timeout: 200_000 },
  async (server) => {
    const site = await startSite({ spoolQuota: '10 GB', rowsPerSecond: ROWS_PER_SECOND });
    await site[server].kill();
    const from = site.agent.written;
    const rows = [];
    for (let step = 1; step <= STEPS; step++) {
      await sleep(STEP_MS);
      rows.push({
        seconds: (step * STEP_MS) / 1000,
        backlog: Math.round(((site.agent.written - from) * ROW_BYTES) / 1e6),
        agent: Math.round(residentMegabytes(site.agent.cli.child.pid)),
        recorder: Math.round(residentMegabytes(site.recorder.child.pid)),
      });
    }
    console.table(rows);
    // Garbage collection swings each reading by about 20 MB, so the early peak is compared with the late trough.
    const [early, late] = [rows.slice(0, 3), rows.slice(-3)];
    for (const part of ['agent', 'recorder']) {
      const growth = Math.min(...late.map((row) => row[part])) - Math.max(...early.map((row) => row[part]));
      expect(growth, part).toBeLessThan(late[0].backlog - early.at(-1).backlog);
    }
  },
);
