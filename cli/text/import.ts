import type { Import, Outcome, Step } from '../../lab/import/outcome.js';

function outcomeText(outcome: Outcome): string {
  switch (outcome.status) {
    case 'imported':
      return `${outcome.run.id}, ${outcome.run.verdict === 'none' ? 'nothing to judge' : outcome.run.verdict}`;
    case 'duplicate':
      return `already in ${outcome.run.id}${outcome.run.voided === null ? '' : ', which is void'}`;
    case 'skipped':
      return 'skipped';
    case 'failed':
      return 'could not be imported';
  }
}

export const stepText = (step: Step): string =>
  step.kind === 'outcome'
    ? `[${step.done}/${step.of}] ${step.outcome.source}: ${outcomeText(step.outcome)}`
    : step.text;

const only = <S extends Outcome['status']>(outcomes: readonly Outcome[], status: S) =>
  outcomes.filter((outcome): outcome is Outcome & { status: S } => outcome.status === status);

const reasonLine = ({ source, reason = '' }: { source: string; reason?: string }) =>
  `  ${reason.startsWith(source) ? reason : `${source}: ${reason}`}`;

export function importText({ outcomes, interrupted }: Import): string {
  if (outcomes.length === 0 && !interrupted) {
    return 'Nothing moved in this range. For a change smaller than the noise allows, give --threshold or --whole.';
  }
  const [imported, duplicates] = [only(outcomes, 'imported'), only(outcomes, 'duplicate')];
  const lines = [`Imported ${imported.length} ${imported.length === 1 ? 'run' : 'runs'}.`];
  lines.push(...imported.map((outcome) => `  ${outcome.source}: ${outcomeText(outcome)}`));
  if (imported.length > 0) lines.push(`For a draft certificate: benchcert report ${imported[0].run.id}`);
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
    ['Skipped', only(outcomes, 'skipped')],
    ['Could not be imported', only(outcomes, 'failed')],
  ] as const) {
    if (list.length > 0) lines.push(`${heading}: ${list.length}.`, ...list.map(reasonLine));
  }
  if (interrupted) lines.push('Stopped before the end. The same command imports the rest.');
  return lines.join('\n');
}

export function importJson({ outcomes, interrupted }: Import): object {
  const listOf = (status: Outcome['status']) =>
    only(outcomes, status).map((outcome: Outcome) => ({
      source: outcome.source,
      ...('run' in outcome && { run: outcome.run.id, verdict: outcome.run.verdict, voided: outcome.run.voided }),
      ...('reason' in outcome && { reason: outcome.reason }),
    }));
  return {
    imported: listOf('imported'),
    duplicates: listOf('duplicate'),
    skipped: listOf('skipped'),
    failed: listOf('failed'),
    interrupted,
  };
}
