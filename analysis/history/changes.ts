import { marksText } from '../../core/run/mark-text.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Limits, Result } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { type DisplayOptions, displayUnit, formatLimits, formatQuantity } from '../../core/wording/display.js';

interface Revision {
  readonly details: RunDetails;
  readonly result: Result;
}

/** What a reader could notice of a revision, each thing as text. A metric of several events is given by its mean. */
function noticeable({ details, result }: Revision, display: DisplayOptions): Map<string, string> {
  const { settings, marks, ...described } = details;
  const metrics = Object.entries(result.summary).map(([name, { mean, unit }]) => [
    name,
    formatQuantity({ value: mean, unit, uncertainty: null }, display),
  ]);
  const limits = result.checks.map((check) => [`limit.${check.metric}`, limitsOf(check, display)]);
  const all = [
    ['verdict', result.verdict],
    ['method', result.method],
    ...(hasMarks(marks) ? [['marks', marksText(marks)]] : []),
    ...Object.entries(described),
    ...Object.entries(result.settings),
    ...limits,
  ];
  return new Map([...metrics, ...all] as [string, string][]);
}

const limitsOf = ({ min, max, unit }: Limits, { language, units }: DisplayOptions): string =>
  formatLimits(min, max, displayUnit(unit, max ?? min ?? 0, units), language);

export interface Change {
  readonly what: string;
  readonly from: string | null;
  readonly to: string | null;
}

/** What differs between two revisions of a run, the verdict first and then the marks, which may explain all the rest. */
export function changesBetween(before: Revision, after: Revision, display: DisplayOptions): Change[] {
  const [old, current] = [noticeable(before, display), noticeable(after, display)];
  return [...new Set(['verdict', 'marks', ...old.keys(), ...current.keys()])]
    .map((what) => ({ what, from: old.get(what) ?? null, to: current.get(what) ?? null }))
    .filter(({ from, to }) => from !== to);
}
