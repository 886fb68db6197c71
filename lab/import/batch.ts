import { MAPPING_FILE, type Original, type RunData } from '../../archive/runs/folder.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { InputError, messageOf } from '../../core/errors.js';
import { inTurn } from '../../core/progress.js';
import { markFlags } from '../../core/run/mark-text.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Result } from '../../core/run/result.js';
import { SOFTWARE } from '../package.js';
import type { ImportOptions } from './options.js';
import type { ImportItem } from './summary.js';

const MAPPING_VERSION = 1;

/** What became of one file, or of one stretch of history. */
export type Outcome = { readonly source: string } & (
  | { readonly status: 'imported'; readonly run: SealedRun }
  | { readonly status: 'duplicate'; readonly run: SealedRun; readonly reason?: string }
  | { readonly status: 'skipped' | 'failed'; readonly reason: string }
);

/** What both kinds of import need. */
export interface ImportRequest extends ImportOptions {
  readonly archive: Archive;
  readonly by: string;
}

export interface Batch {
  readonly outcomes: readonly Outcome[];
  readonly interrupted: boolean;
}

/** Marks are times in one recording. `instead` says how to import just one. */
export function checkUnmarked({ details: { marks } }: ImportRequest, instead: string): void {
  if (!hasMarks(marks)) return;
  throw new InputError(
    `${markFlags(marks)[0]} is for one recording; ${instead}, or mark a run afterwards with "amend"`,
  );
}

interface Origin {
  readonly key: string;
  /** The file's name, or the server and database. */
  readonly from: string;
  /** How it was read. */
  readonly mapping: object;
  readonly original?: { readonly file: string; readonly path: string; readonly sha256: string };
}

export function sealImported(
  { archive, bench, details, by }: ImportRequest,
  content: RunData & { readonly result: Result },
  { key, from, mapping, original }: Origin,
): Promise<SealedRun> {
  const originals = new Map<string, Original>(original && [[original.file, original]]);
  originals.set(MAPPING_FILE, Buffer.from(`${JSON.stringify({ version: MAPPING_VERSION, ...mapping }, null, 2)}\n`));
  const imported = {
    from,
    at: new Date().toISOString(),
    ...(original && { sha256: original.sha256, file: original.file }),
  };
  return archive.seal({ ...content, key, software: SOFTWARE, benchText: bench.text, details, by, imported, originals });
}

/** Bad input fails one item. Anything else, such as a full disk, ends the import. */
export function failure(source: string, error: unknown): Outcome {
  if (!(error instanceof InputError)) throw error;
  return { source, status: 'failed', reason: messageOf(error) };
}

export const itemOf = (outcome: Outcome): ImportItem => ({
  source: outcome.source,
  ...('run' in outcome && { run: outcome.run.id, verdict: outcome.run.verdict, voided: outcome.run.voided }),
  ...('reason' in outcome && outcome.reason !== undefined && { reason: outcome.reason }),
});

/** Imports the items in turn and reports each, until the signal aborts or it is `hopeless` to go on. */
export async function importEach<T>(
  { signal, report }: ImportRequest,
  items: readonly T[],
  importOne: (item: T) => Outcome | Promise<Outcome>,
  hopeless = () => false,
): Promise<Batch> {
  const outcomes: Outcome[] = [];
  for (const item of inTurn(items, () => 'importing')) {
    if (signal?.aborted || hopeless()) break;
    const outcome = await importOne(item);
    outcomes.push(outcome);
    report?.({
      kind: 'outcome',
      status: outcome.status,
      item: itemOf(outcome),
      done: outcomes.length,
      of: items.length,
    });
  }
  return { outcomes, interrupted: outcomes.length < items.length };
}
