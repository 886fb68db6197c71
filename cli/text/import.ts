import type { ImportItem, ImportStatus, ImportStep, ImportSummary } from '../../lab/import/summary.js';
import { colouredVerdict } from '../colour.js';

function outcomeText(status: ImportStatus, { run, verdict, voided }: ImportItem): string {
  switch (status) {
    case 'imported':
      return `${run}, ${verdict === 'none' ? 'nothing to judge' : verdict && colouredVerdict(verdict, {})}`;
    case 'duplicate':
      return `already in ${run}${voided === null ? '' : ', which is void'}`;
    case 'skipped':
      return 'skipped';
    case 'failed':
      return 'could not be imported';
  }
}

export const stepText = (step: ImportStep): string =>
  step.kind === 'outcome'
    ? `[${step.done}/${step.of}] ${step.item.source}: ${outcomeText(step.status, step.item)}`
    : step.text;

const reasonLine = ({ source, reason = '' }: ImportItem) =>
  `  ${reason.startsWith(source) ? reason : `${source}: ${reason}`}`;

export function importText({ imported, duplicates, skipped, failed, interrupted }: ImportSummary): string {
  if ([imported, duplicates, skipped, failed].flat().length === 0 && !interrupted) {
    return 'Nothing moved in this range. For a change smaller than the noise allows, give --threshold or --whole.';
  }
  const lines = [`Imported ${imported.length} ${imported.length === 1 ? 'run' : 'runs'}.`];
  lines.push(...imported.map((item) => `  ${item.source}: ${outcomeText('imported', item)}`));
  if (imported.length > 0) lines.push(`For a draft certificate: benchcert report ${imported[0].run}`);
  if (duplicates.length > 0) {
    lines.push(
      `Already in the archive: ${duplicates.length}.`,
      ...duplicates.filter((one) => one.reason).map(reasonLine),
    );
    lines.push(
      '  If one was imported with wrong options, withdraw it with "benchcert void RUN --reason TEXT --by NAME",',
      '  then import it with the right options and --again.',
    );
  }
  for (const [heading, list] of [
    ['Skipped', skipped],
    ['Could not be imported', failed],
  ] as const) {
    if (list.length > 0) lines.push(`${heading}: ${list.length}.`, ...list.map(reasonLine));
  }
  if (interrupted) lines.push('Stopped before the end. The same command imports the rest.');
  return lines.join('\n');
}
