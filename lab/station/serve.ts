import { resolve } from 'node:path';
import { type ConsoleOptions, consoleSettingsOf } from '../console/settings.js';
import type { Notify } from '../notify.js';
import { findBenches } from '../site/benches.js';
import { refreshSchemas } from '../site/editor-schemas.js';
import { configPathOf, loadSite, type SiteOptions } from '../site/site.js';
import type { FinishedRun } from './finish-run.js';
import { type Places, startStation } from './station.js';
import { untilAborted } from './until-aborted.js';

export interface ServeOptions extends SiteOptions, ConsoleOptions {
  readonly bench?: readonly string[];
}

export interface ServeHooks {
  readonly signal: AbortSignal;
  readonly notify: Notify;
  readonly onStarted: (places: Places) => void;
  readonly onRun: (finished: FinishedRun) => void;
}

/** Runs a station until the signal aborts. */
export async function serve(options: ServeOptions, { signal, notify, onStarted, onRun }: ServeHooks): Promise<void> {
  const site = loadSite(options);
  const benches = findBenches(options.bench, site);
  const path = configPathOf(options, process.env);
  const config = path && resolve(path);
  refreshSchemas(config);
  const station = await startStation({
    site,
    config,
    benches,
    console: consoleSettingsOf(site, options),
    notify,
    onRun,
  });
  try {
    onStarted(station.places);
    await untilAborted(signal);
  } finally {
    await station.stop();
  }
}
