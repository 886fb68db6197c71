import { compareRuns } from '../../analysis/history/compare.js';
import type { Archive } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { InputError } from '../../core/errors.js';
import type { RunComparison } from '../../core/history/run-comparison.js';
import { findRun, type OpenRun, openRun } from './sealed-run.js';

export function openRuns(archive: Archive, names: readonly string[]): OpenRun[] {
  const sealed = names.map((name) => findRun(archive, name));
  const repeated = sealed.find((run, index) => sealed.findIndex(({ name }) => name === run.name) < index);
  if (repeated) throw new InputError(`${repeated.name} is named twice; give different runs, or revisions of one`);
  return sealed.map((run) => openRun(archive, run));
}

export const comparisonOf = (archive: Archive, runs: readonly OpenRun[]): RunComparison =>
  compareRuns(
    runs.map(({ run, details, result }) => ({
      name: run.name,
      specimen: run.specimen,
      serial_number: details.serial_number ?? null,
      operator: run.operator,
      bench_sha256: sha256(archive.folderOf(run).benchText()),
      manifest_sha256: run.manifestSha256,
      voided: run.voided,
      superseded_by: run.supersededBy,
      result,
    })),
  );
