import { randomUUID } from 'node:crypto';
import { analyse, analyseReadings } from '../../analysis/index.js';
import { idOf } from '../../archive/ledger/history.js';
import type { RunData } from '../../archive/runs/folder.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import type { Result } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { SOFTWARE } from '../package.js';

export const resultOf = (data: RunData, bench: Bench, details: RunDetails): Result =>
  during('analysing', () =>
    'recording' in data ? analyse(data.recording, bench, details) : analyseReadings(data.readings, bench, details),
  );

export interface Revision {
  readonly data: RunData;
  readonly bench: Bench;
  readonly details: RunDetails;
  readonly result: Result;
  readonly reason: string;
  readonly by: string;
}

export function checkRevisable(run: SealedRun): void {
  if (run.voided !== null) throw new InputError(`${run.id} is void (${run.voided}), so it cannot be changed`);
  if (run.supersededBy !== null)
    throw new InputError(`${run.name} is superseded; give ${run.id} for the latest revision`);
}

/** Seals the next revision of a run. The one before stays as it is. */
export function revise(
  archive: Archive,
  run: SealedRun,
  { data, bench, details, result, reason, by }: Revision,
): Promise<SealedRun> {
  checkRevisable(run);
  const key = `${run.name}/${randomUUID()}`;
  return archive.seal({
    ...data,
    ...archive.folderOf(run).carried(),
    key,
    software: SOFTWARE,
    benchText: bench.text,
    details,
    result,
    by,
    revises: { run, reason },
  });
}

/** The numbers of the certificates and campaign reports in force that report a run. */
export const outdatedBy = (archive: Archive, { id }: Pick<SealedRun, 'id'>): string[] =>
  archive
    .history()
    .certificates(({ runs }) => runs.map(idOf).includes(id))
    .filter(({ replacedBy, voided }) => replacedBy === null && voided === null)
    .map(({ certificate }) => certificate);
