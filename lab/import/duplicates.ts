import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { marksText } from '../../core/run/mark-text.js';
import type { ImportRequest, Outcome } from './batch.js';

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
