import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { EXIT, exitStatus } from '../../cli/output.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, messageOf } from '../../core/errors.js';
import { markFlags, marksText } from '../../core/run/mark-text.js';
import { hasMarks } from '../../core/run/marks.js';
import type { RunDetails } from '../../core/run/run.js';

/** What became of one file, or of one stretch of history. */
export type Outcome = { readonly source: string } & (
  | { readonly status: 'imported'; readonly run: SealedRun }
  | { readonly status: 'duplicate'; readonly run: SealedRun; readonly reason?: string }
  | { readonly status: 'skipped' | 'failed'; readonly reason: string }
);

export type Step =
  | { readonly kind: 'mapping' | 'progress'; readonly text: string }
  | { readonly kind: 'outcome'; readonly outcome: Outcome; readonly done: number; readonly of: number };

/** What both kinds of import need. */
export interface ImportRequest {
  readonly archive: Archive;
  readonly bench: Bench;
  readonly details: RunDetails;
  /** Who imports. */
  readonly by: string;
  /** Import afresh what is only in void runs. */
  readonly again?: boolean;
  /** Stops between runs. */
  readonly signal?: AbortSignal;
  report?(step: Step): void;
}

export interface Import {
  readonly outcomes: readonly Outcome[];
  readonly interrupted: boolean;
}

export const MAPPING_VERSION = 1;

export const mappingFile = (content: object): Buffer =>
  Buffer.from(`${JSON.stringify({ version: MAPPING_VERSION, ...content }, null, 2)}\n`);

/** The latest revision of each run that was sealed from one origin, and the key for one more. */
export function runsFrom(archive: Archive, origin: string): { runs: SealedRun[]; key: string } {
  const runs: SealedRun[] = [];
  for (;;) {
    const key = `import/${origin}/${runs.length + 1}`;
    const first = archive.withKey(key);
    if (!first) return { runs, key };
    runs.push(archive.get(first.id) ?? first);
  }
}

/** Of the runs that hold some data, one that forbids importing it. What was voided stays out unless it is asked for. */
export const standing = (runs: readonly SealedRun[], again = false): SealedRun | undefined =>
  runs.find(({ voided }) => voided === null) ?? (again ? undefined : runs.at(-1));

/** Marks are times in one recording. `instead` says how to import just one. */
export function checkUnmarked({ details: { marks } }: ImportRequest, instead: string): void {
  if (!hasMarks(marks)) return;
  throw new InputError(
    `${markFlags(marks)[0]} is for one recording; ${instead}, or mark a run afterwards with "amend"`,
  );
}

/** For data that a run already holds. Other marks would change that run's verdict, which only an amendment may do. */
export function duplicateOf(
  { archive, details }: ImportRequest,
  source: string,
  run: SealedRun,
  reason?: string,
): Outcome {
  const wanted = marksText(details.marks);
  const held = wanted && run.voided === null ? marksText(archive.folderOf(run).details().marks) : wanted;
  if (held === wanted) return { source, status: 'duplicate', run, reason };
  const amend = `benchcert amend ${run.id} ${held && '--clear-marks '}${wanted} --reason TEXT --by NAME`;
  return {
    source,
    status: 'failed',
    reason: `it is already in ${run.id}, with ${held || 'no marks'}; to change that run's marks: ${amend}`,
  };
}

/** Bad input fails one item. Anything else, such as a full disk, ends the import. */
export function failure(source: string, error: unknown): Outcome {
  if (!(error instanceof InputError)) throw error;
  return { source, status: 'failed', reason: messageOf(error) };
}

/** Runs that were there already count, so that a second try ends as the first did. */
export function statusOf({ outcomes, interrupted }: Import): number {
  if (interrupted || outcomes.some(({ status }) => status === 'failed')) return EXIT.badInput;
  const statuses = outcomes.map((one) => ('run' in one && one.run.voided === null ? exitStatus(one.run.verdict) : 0));
  return [EXIT.fail, EXIT.undecided].find((status) => statuses.includes(status)) ?? EXIT.ok;
}
