import { marksText } from '../../core/run/mark-text.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Limits, Result, Working } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { groupBy } from '../../core/run/selection.js';
import { type DisplayOptions, formatLimits, formatQuantity, unitIn, withTerms } from '../../core/wording/display.js';
import { directed, labelIn } from '../../core/wording/terms.js';

interface Revision {
  readonly details: RunDetails;
  readonly result: Result;
}

/** The formulas of a bench file, and the constants that they name, as they were written. */
function definitionsOf({ workings = [], settings, setup }: Result): string[][] {
  const keyOf = ({ of, name, direction }: Working) => `formula.${of}.${directed(name, direction)}`;
  const constants = workings.flatMap(({ inputs }) => inputs).filter(({ name }) => !(name in settings || name in setup));
  return [
    ...constants.map(({ name, text }) => [`constant.${name}`, text]),
    ...groupBy(workings, keyOf).map((alike) => [keyOf(alike[0]), alike.map(({ formula }) => formula).join('; ')]),
  ];
}

export const isOfDefinition = ({ what }: Change): boolean => /^(?:formula|constant)\./.test(what);

/** What a reader could notice of a revision, each thing as text. A metric of several events is given by its mean. */
function noticeable({ details, result }: Revision, display: DisplayOptions): Map<string, string> {
  const { settings, marks, part, ...described } = details;
  const metrics = Object.entries(result.summary).map(([name, { mean, unit, direction }]) => [
    directed(name, direction),
    formatQuantity({ value: mean, unit, uncertainty: null }, display, unitIn(name, unit, mean, display)),
  ]);
  const keyOf = ({ metric, direction }: Limits) => `limit.${directed(metric, direction)}`;
  const limits = groupBy(result.checks, keyOf).map((checks) => [
    keyOf(checks[0]),
    [...new Set(checks.map((check) => limitsOf(check, display)))].join('; '),
  ]);
  const all = [
    ['verdict', result.verdict],
    ['method', result.method],
    ...(hasMarks(marks) ? [['marks', marksText(marks)]] : []),
    ...Object.entries(described),
    ...Object.entries(result.settings),
    ...limits,
  ];
  return new Map([...definitionsOf(result), ...metrics, ...all] as [string, string][]);
}

const limitsOf = ({ metric, min, max, unit }: Limits, display: DisplayOptions): string =>
  formatLimits(min, max, unitIn(metric, unit, max ?? min ?? 0, display), display.language);

export interface Change {
  readonly what: string;
  /** In the reader's language, where it is something that the bench file defines or labels. */
  readonly label?: string;
  readonly from: string | null;
  readonly to: string | null;
}

const WORDS = {
  en: {
    constant: 'Constant',
    formula: 'formula',
    window: 'window',
    prediction: 'prediction',
    min: 'lower limit',
    max: 'upper limit',
  },
  es: {
    constant: 'Constante',
    formula: 'fórmula',
    window: 'ventana',
    prediction: 'predicción',
    min: 'límite inferior',
    max: 'límite superior',
  },
};

function labelOf(what: string, display: DisplayOptions): Pick<Change, 'label'> {
  const [words, [sort, ...path]] = [WORDS[display.language], what.split('.')];
  if (sort === 'constant' && path.length > 0) return { label: `${words.constant} ${path.join('.')}` };
  if (sort === 'formula' && path.length > 0) {
    const of = path[0] as Working['of'];
    return {
      label: `${labelIn(path.slice(1).join('.'), display)} (${words[of === 'channel' || of === 'metric' ? 'formula' : of]})`,
    };
  }
  return [sort, ...path].some((part) => display.terms?.[part]?.label) ? { label: labelIn(what, display) } : {};
}

/** What differs between two revisions of a run, the verdict first and then the marks, which may explain all the rest. */
export function changesBetween(before: Revision, after: Revision, wishes: DisplayOptions): Change[] {
  const display = withTerms(wishes, after.result, before.result);
  const [old, current] = [noticeable(before, display), noticeable(after, display)];
  return [...new Set(['verdict', 'marks', ...old.keys(), ...current.keys()])]
    .map((what) => ({ what, ...labelOf(what, display), from: old.get(what) ?? null, to: current.get(what) ?? null }))
    .filter(({ from, to }) => from !== to);
}
