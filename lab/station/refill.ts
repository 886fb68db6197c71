import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseBench } from '../../analysis/rigs/index.js';
import { Journal } from '../../archive/journal/journal.js';
import { Archive } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { withoutCredentials } from '../../core/site/server.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { type Refilled, refill } from '../../ingest/influx/refill.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import type { Notify } from '../notify.js';
import { loadBench, shippedBenchNames } from '../site/benches.js';
import { loadSite, type SiteOptions } from '../site/site.js';

export interface RefillOptions extends SiteOptions {
  readonly bench?: readonly string[];
}

export interface RefillOutcome extends Refilled {
  /** InfluxDB's address, without any login. */
  readonly url: string;
  readonly database: string;
}

/** A bench's units come from the file that is given, else from its latest run, else from the shipped bench. */
function benchesOf(given: readonly Bench[], archive: Archive, notify: Notify): Bench[] {
  const latest = new Map(archive.after(0, archive.lastPosition()).map((run) => [run.bench, run]));
  const sealed = [...latest.values()].flatMap((run) => {
    try {
      const folder = archive.folderOf(run);
      return parseBench(folder.benchText(), folder.path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notify(`the bench file of run ${run.name} is not used: ${error.message}`);
      return [];
    }
  });
  const all = [...shippedBenchNames().map((name) => loadBench(name)), ...sealed, ...given];
  return [...new Map(all.map((bench) => [bench.name, bench])).values()];
}

/** Writes the sealed runs and the journal's samples to InfluxDB again. It is safe to repeat. */
export async function refillInflux(options: RefillOptions, notify: Notify): Promise<RefillOutcome> {
  const site = loadSite(options);
  const { data, influx } = site;
  const given = (options.bench ?? site.benches).map((name) => loadBench(name, site));
  if (!influx) throw new InputError('there is no InfluxDB to refill; give --influx, or influx.url in the site config');
  if (!['journal.db', 'runs'].some((name) => existsSync(join(data, name)))) {
    throw new InputError(`${data} holds no journal and no runs; check --data`);
  }
  // Any other answer may still allow writing: a token can lack the right to read, and a database can be created.
  const check = await new InfluxReader(influx).check();
  if (check.status === 'unreachable') throw new InputError(check.message);

  const journal = Journal.open(join(data, 'journal.db'));
  let archive: Archive | undefined;
  try {
    archive = Archive.open(data);
    const known = benchesOf(given, archive, notify);
    const done = await refill({ writer: writerFor(influx), journal, archive, benches: known, log: notify });
    return { ...done, url: withoutCredentials(influx.url), database: influx.database };
  } finally {
    archive?.close();
    journal.close();
  }
}
