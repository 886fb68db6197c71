import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { lacks } from '../../support/servers.js';
import { FAULTS, plan, seeded } from './faults.js';
import { startSite } from './site.js';

const count = Number(process.env.FAULTS ?? (import.meta.env.MODE === 'soak' ? 200 : 2 * FAULTS.length));
const seed = Number(process.env.SEED ?? 1);

test.skipIf(lacks('mosquitto', 'influxd'))(
  `through ${count} faults of seed ${seed}, every spooled sample reaches the journal and InfluxDB exactly once`,
  { timeout: 90_000 + 5000 * count },
  async () => {
    const random = seeded(seed);
    const rounds = plan(count, random);
    const site = await startSite();
    for (const [i, round] of rounds.entries()) {
      const label = `seed ${seed}, round ${i} (${round.map(({ name }) => name).join(' + ')})`;
      const strikes = round.map(async (fault) => {
        const own = seeded(Math.floor(random() * 2 ** 31));
        await sleep(300 * own());
        await fault.strike(site, own);
      });
      await expect(Promise.all(strikes).then(site.flowing), label).resolves.toBeUndefined();
    }
    const counts = await site.finish(`seed ${seed}`);

    const total = (what: string) => Object.values(site.links).reduce((sum, { done }) => sum + done[what], 0);
    const unspooled = site.lives.slice(0, -1).map(({ written }, i) => written - counts[i]);
    console.log(
      [
        `${count} faults in ${rounds.length} rounds, seed ${seed}`,
        `${counts.reduce((sum, rows) => sum + rows)} rows spooled, each once in the journal and in InfluxDB`,
        `messages repeated ${total('repeated')}, reordered ${total('reordered')}, lost ${total('lost')}`,
        `rows piped but not yet spooled at each kill of the agent: ${unspooled.toSorted((a, b) => a - b).join(' ')}`,
      ].join('\n'),
    );
  },
);
