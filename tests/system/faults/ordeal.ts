import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { plan, seeded } from './faults.js';
import { startSite } from './site.js';

/** Only a guard against hanging. */
export const patienceFor = (count: number) => ({ timeout: 300_000 + 10_000 * count });

/** Strikes a new site with faults, checks every row in both of its stores, and says what it went through. */
export async function ordeal(count: number, seed: number) {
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
  const messages = (what: string) => Object.values(site.links).reduce((sum, { done }) => sum + done[what], 0);
  return {
    faults: count,
    rounds: rounds.length,
    refilled: Number(site.influxLostItsLog()),
    rows: counts.reduce((sum, rows) => sum + rows),
    repeated: messages('repeated'),
    reordered: messages('reordered'),
    lost: messages('lost'),
    /** Rows that were piped but not yet spooled, at each kill of the agent. */
    unspooled: site.lives.slice(0, -1).map(({ written }, i) => written - counts[i]),
  };
}
