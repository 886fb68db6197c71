import { findingText, requirementText } from '../../core/parts/text.js';
import { clockText } from '../../core/time.js';
import { type DisplayOptions, formatQuantity, unitIn, withTerms } from '../../core/wording/display.js';
import type { LongTestDescription } from '../../lab/parts/show.js';
import { table } from '../output.js';
import { certificatesText, compactTable, minuteOf } from './history.js';

export function longTestText(test: LongTestDescription, given: DisplayOptions): string {
  const { result } = test;
  const display = withTerms({ ...given, language: 'en' }, result);
  const trends = test.trends.map(({ key, metric, unit, blocks }) => {
    const { mean, n } = result.summary[key];
    const amount = (value: number) => formatQuantity({ value, unit }, display, unitIn(metric, unit, mean, display));
    const [lowest, highest] = [Math.min(...blocks.map(({ min }) => min)), Math.max(...blocks.map(({ max }) => max))];
    return [key, `${n}`, ...[mean, lowest, highest, blocks[0].mean, blocks[blocks.length - 1].mean].map(amount)];
  });
  const parts = test.parts.map(({ number, run, from_s, cycles, outcome, voided }) => [
    ...[`${number}`, run, from_s === null ? '' : clockText(from_s), `${cycles ?? ''}`],
    (outcome ?? 'MISSING') + (voided === null ? '' : ' (VOID)'),
  ]);
  return [
    [
      `${test.id}, a long test${test.finished ? '' : ' that is NOT FINISHED'}${result.simulated ? ' (simulated)' : ''}`,
      ...(test.voided === null ? [] : [`VOID, so its result does not stand: ${test.voided}`]),
      table([
        ['bench', result.bench.name],
        ['procedure', result.procedure],
        ['began', `${minuteOf(result.started_at)} UTC`],
        ['length', clockText(test.duration_s)],
        ['cycles', `${test.cycles}`],
        [
          'events',
          Object.entries(test.counts)
            .map(([kind, count]) => `${count} ${kind}`)
            .join(', ') || 'none',
        ],
      ]),
    ].join('\n'),
    test.requirements.length > 0 &&
      `Requirements, by their worst cycle\n${table(test.requirements.map((one) => [one.item.verdict, requirementText(test, one, display)]))}`,
    trends.length > 0 &&
      `Metrics\n${compactTable(['metric', 'n', 'mean', 'lowest', 'highest', 'at first', 'at last'], trends)}`,
    test.findings.length > 0 &&
      `Findings\n${table(test.findings.map((one) => [one.item.effect, findingText(test, one, display)]))}`,
    `Parts\n${compactTable(['part', 'run', 'from', 'cycles', 'its own cycles'], parts)}`,
    `Reports\n${test.certificates.length > 0 ? certificatesText(test.certificates) : '  none issued'}`,
    `Verdict of the whole test: ${test.verdict.toUpperCase()}${test.voided === null ? '' : ' (VOID)'}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
