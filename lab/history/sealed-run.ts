import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseBench, plotsOf } from '../../analysis/index.js';
import type { Seal } from '../../archive/ledger/history.js';
import type { RunData } from '../../archive/runs/folder.js';
import { parseRunName } from '../../archive/runs/run-index.js';
import { Archive, type SealedRun } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { Plot } from '../../core/run/plot.js';
import type { Result } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import type { Notify } from '../notify.js';

/** A run as it was sealed, whatever has happened to its bench file since. */
export interface OpenRun {
  readonly run: SealedRun;
  readonly bench: Bench;
  readonly details: RunDetails;
  readonly result: Result;
  /** Reads the samples. */
  plots(): Plot[];
}

/** For a command that looks at an archive: a mistyped `--data` must not make an empty one. */
export async function withArchive<T>(data: string, work: (archive: Archive) => T | Promise<T>): Promise<T> {
  if (!existsSync(join(data, 'runs'))) throw new InputError(`there is no archive in ${data}; check --data`);
  const archive = Archive.open(data);
  try {
    return await work(archive);
  } finally {
    archive.close();
  }
}

/** Before anything is added: refuses an archive that cannot take it, and warns of a clock that is behind. */
export function readyToWrite(archive: Archive, notify: Notify | undefined): Archive {
  archive.checkWritable();
  const warning = archive.ledger.clockWarning();
  if (warning) notify?.(warning);
  return archive;
}

/** `R00012` is the latest revision and `R00012.1` the first. `r12` and `12` will do too. */
export function findSeal(archive: Archive, name: string): Seal {
  const named = parseRunName(name);
  const seal = named && archive.history().seal(named.name);
  if (seal) return seal;
  archive.checkLedger();
  throw new InputError(`there is no run ${quote(name)} in ${archive.data}; give an id such as R00001`);
}

export const findRun = (archive: Archive, name: string): SealedRun => archive.runAt(findSeal(archive, name));

/** `atHand` is the run's own samples, where they have been read already. */
export function openRun(archive: Archive, run: SealedRun, atHand?: RunData): OpenRun {
  const folder = archive.folderOf(run);
  const bench = parseBench(folder.benchText(), join(folder.path, 'bench.yaml'));
  const result = folder.result();
  const plots = () => {
    const data = atHand ?? folder.data();
    return 'recording' in data ? plotsOf(data.recording, bench, result) : [];
  };
  return { run, bench, details: folder.details(), result, plots };
}
