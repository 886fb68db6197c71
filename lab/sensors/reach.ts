import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Journal } from '../../archive/journal/journal.js';
import { InputError } from '../../core/errors.js';
import type { Calibrating } from '../../dashboards/console/api/sensors.js';
import { benchStatus } from '../../ingest/protocol/run-client.js';
import type { Notify } from '../notify.js';
import { findBench, loadBench } from '../site/benches.js';
import { brokerUrl, loadSite } from '../site/site.js';
import type { ControlOptions } from '../station/run-control.js';
import { calibrationOf, discardPoints } from './calibrate.js';
import type { LiveBench } from './listening.js';

/** Works on a bench that another process on this machine records. */
export async function withLiveBench<T>(
  options: ControlOptions,
  log: Notify,
  work: (live: LiveBench) => Promise<T>,
): Promise<T> {
  const site = loadSite(options);
  const { bench, path } = findBench(options.bench, site);
  const [{ name }, { data }] = [bench, site];
  if (!existsSync(join(data, 'journal.db'))) {
    throw new InputError(`nothing is recorded in ${data}; start "benchcert serve", or give its folder with --data`);
  }
  const journal = Journal.open(join(data, 'journal.db'));
  const status = () => benchStatus({ broker: brokerUrl(site), bench: name, log });
  try {
    return await work({ name, path, data, journal, status });
  } finally {
    journal.close();
  }
}

/** The points taken so far, less any to discard. It needs no recorder. */
export function pendingPoints(options: ControlOptions, channel: string, discard?: { point?: number }): Calibrating {
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  return discard ? discardPoints(site.data, bench, { channel, ...discard }) : calibrationOf(site.data, bench, channel);
}
