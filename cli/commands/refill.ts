import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { parseBench } from '../../analysis/rigs/index.js';
import { Journal } from '../../archive/journal/journal.js';
import { Archive } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { withoutCredentials } from '../../core/site/server.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { type Refilled, refill } from '../../ingest/influx/refill.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { loadBench, shippedBenchNames } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { collect } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, printJson } from '../output.js';

/** A bench's units come from the file that is given, else from its latest run, else from the shipped bench. */
function benchesOf(given: readonly Bench[], archive: Archive): Bench[] {
  const latest = new Map(archive.after(0, archive.lastPosition()).map((run) => [run.bench, run]));
  const sealed = [...latest.values()].flatMap((run) => {
    try {
      const folder = archive.folderOf(run);
      return parseBench(folder.benchText(), folder.path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`the bench file of run ${run.name} is not used: ${error.message}`);
      return [];
    }
  });
  const all = [...shippedBenchNames().map((name) => loadBench(name)), ...sealed, ...given];
  return [...new Map(all.map((bench) => [bench.name, bench])).values()];
}

function summary({ runs, withoutSamples, damaged, rejectedWrites }: Refilled, place: string): string {
  return [
    `Wrote ${runs} sealed ${runs === 1 ? 'run' : 'runs'} and the journal's samples to ${place}.`,
    withoutSamples.length > 0 && `Results only, as no source sent their samples: ${withoutSamples.join(', ')}.`,
    damaged.length > 0 && `Left out as damaged: ${damaged.join(', ')}.`,
    rejectedWrites > 0 && `InfluxDB refused some points of ${rejectedWrites} of the writes.`,
  ]
    .filter(Boolean)
    .join('\n');
}

async function run(options: SiteOptions & { readonly bench?: string[]; readonly json?: boolean }): Promise<void> {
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
    const known = benchesOf(given, archive);
    const done = await refill({ writer: writerFor(influx), journal, archive, benches: known, log: note });
    const { runs, withoutSamples, damaged, rejectedWrites } = done;
    if (options.json) printJson({ runs, without_samples: withoutSamples, damaged, rejected_writes: rejectedWrites });
    else print(summary(done, `${withoutCredentials(influx.url)}, database ${influx.database}`));
    if (damaged.length > 0 || rejectedWrites > 0) process.exitCode = EXIT.fail;
  } finally {
    archive?.close();
    journal.close();
  }
}

export function register(program: Command): void {
  const command = program
    .command('refill')
    .description("write the sealed runs and the journal's samples to InfluxDB again; safe to repeat")
    .option('--bench <bench>', 'a bench file whose units to use; repeat it for more', collect)
    .option('--json', 'print the outcome as JSON');
  addSiteOptions(command).action(run);
}
