import { afterAll, onTestFailed, test } from 'vitest';
import { lacks } from '../../support/servers.js';
import { ordeal, patienceFor } from './ordeal.js';

/** Each site is checked and thrown away after so many, so that the disk stays small and a failure is quick to repeat. */
const PER_SITE = 200;

const { FAULTS = 10_000, SEED = 1, MINUTES = Infinity } = process.env;
const began = Date.now();
const minutes = () => (Date.now() - began) / 60_000;
const sites = Array.from({ length: Math.ceil(FAULTS / PER_SITE) }, (_, i) => ({
  count: Math.min(PER_SITE, FAULTS - i * PER_SITE),
  seed: Number(SEED) + i,
}));

const passed = [];

function tally(): void {
  const total = (what: string) => passed.reduce((sum, site) => sum + site[what], 0);
  const unspooled = passed.flatMap((site) => site.unspooled).sort((a, b) => a - b);
  console.log(
    `${total('faults')} faults in ${total('rounds')} rounds and ${minutes().toFixed(0)} min: ${total('rows')} rows spooled, ` +
      `each once in the journal and in InfluxDB, after ${total('refilled')} refills for its own losses. Messages repeated ${total('repeated')}, reordered ${total('reordered')}, ` +
      `lost ${total('lost')}. Rows not yet spooled at a kill: median ${unspooled[unspooled.length >> 1]}, most ${unspooled.at(-1)}`,
  );
}
afterAll(tally);

for (const { count, seed } of sites) {
  test.skipIf(lacks('mosquitto', 'influxd'))(
    `${count} faults of seed ${seed}`,
    patienceFor(count),
    async ({ skip }) => {
      skip(minutes() >= Number(MINUTES), 'the time is up');
      onTestFailed(({ task }) => console.error(task.name, task.result.errors));
      passed.push(await ordeal(count, seed));
      tally();
    },
  );
}
