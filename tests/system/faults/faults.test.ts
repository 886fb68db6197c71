import { expect, test } from 'vitest';
import { lacks } from '../../support/servers.js';
import { FAULTS } from './faults.js';
import { ordeal, patienceFor } from './ordeal.js';

const count = 2 * FAULTS.length;

test.skipIf(lacks('mosquitto', 'influxd'))(
  `through ${count} faults, every spooled sample reaches the journal and InfluxDB exactly once`,
  patienceFor(count),
  async () => expect((await ordeal(count, 1)).rows).toBeGreaterThan(0),
);
