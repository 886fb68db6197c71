// The windows that a bench file describes, as they come in a recording.
import type { WindowSpec } from '../../core/bench/own.js';
import { type Formula, inputsOf } from '../../core/formula/expression.js';
import type { FoundEvent } from '../events/event.js';
import { type Estimate, exact } from '../measuring/estimate.js';
import type { Span } from '../signal/series.js';
import { type Curves, whenTrue } from './conditions.js';
import { plateausOf } from './plateaus.js';
import type { Switching } from './threshold.js';

/** Its ends are as uncertain as the conditions that fixed them. */
export interface Window extends Pick<FoundEvent, 'cut'> {
  readonly from: Estimate;
  readonly to: Estimate;
  /** When its condition came true, before any time was skipped. */
  readonly opened: number;
}

export interface FoundWindows {
  readonly windows: readonly Window[];
  /** With `every`: the cycle that the recording ends in, which is not whole. */
  readonly unfinished?: Span;
}

/** The formulas that fix a window. */
export const conditionsOf = ({ form }: WindowSpec): Formula[] =>
  Object.values(form).filter((part) => typeof part !== 'number');

export const channelsOfWindow = (spec: WindowSpec): string[] => [
  ...new Set(conditionsOf(spec).flatMap(({ expression }) => inputsOf(expression, 'channel'))),
];

type Stretch = Omit<Window, 'opened'>;

const later = (time: Estimate, seconds: number): Estimate => ({ ...time, value: time.value + seconds });

/** Each stretch in which it holds. */
function stretchesOf({ atFirst, edges }: Switching, span: Span): Stretch[] {
  const all = atFirst ? [exact(span.from), ...edges] : edges;
  return all.flatMap((from, i): Stretch[] => {
    const to = all[i + 1];
    const cut = i === 0 && atFirst ? 'begins' : to ? undefined : 'ends';
    return i % 2 === 0 ? [{ from, to: to ?? exact(span.to), cut }] : [];
  });
}

/** One for each time that the condition comes true, but for those within the window before. */
function triggered(starts: readonly Stretch[], endOf: (from: Estimate) => Estimate | undefined, span: Span): Stretch[] {
  const found: Stretch[] = [];
  for (const { from, cut } of starts) {
    if (from.value < (found.at(-1)?.to.value ?? -Infinity)) continue;
    const to = endOf(from);
    const ends = !to || to.value > span.to;
    found.push({ from, to: ends ? exact(span.to) : to, cut: cut === 'begins' ? cut : ends ? 'ends' : undefined });
  }
  return found;
}

function stretchesFor({ form, skip }: WindowSpec, curves: Curves, span: Span, resume: number): Stretch[] | undefined {
  const holding = ({ expression }: Formula) => {
    const switching = whenTrue(expression, curves);
    return switching && stretchesOf(switching, span);
  };
  if ('while' in form) return holding(form.while);
  if ('steady' in form) {
    const curve = curves.curve(form.steady.expression);
    return curve && plateausOf(curve.sensor, form.within).map(({ from, to }) => ({ from: exact(from), to: exact(to) }));
  }
  if ('every' in form) {
    const starts = holding(form.every)?.filter(({ cut }) => cut !== 'begins');
    return starts?.map(({ from }, i) => ({
      from,
      to: starts[i + 1]?.from ?? exact(span.to),
      cut: starts[i + 1] ? undefined : 'ends',
    }));
  }
  const starts = holding(form.from)?.filter(({ from }) => from.value >= resume);
  if ('lasts' in form) return starts && triggered(starts, (from) => later(from, skip + form.lasts), span);
  const ends = holding(form.to);
  let next = 0;
  const endAfter = ({ value }: Estimate) => {
    while (ends?.[next] && ends[next].from.value <= value) next++;
    return ends?.[next]?.from;
  };
  return starts && ends && triggered(starts, endAfter, span);
}

/** Undefined where a channel that it needs was not recorded. No `from` before `resume` opens one. */
export function findWindows(
  spec: WindowSpec,
  curves: Curves,
  span: Span,
  resume = -Infinity,
): FoundWindows | undefined {
  const stretches = stretchesFor(spec, curves, span, resume);
  if (!stretches) return undefined;
  const unfinished = 'every' in spec.form ? stretches.pop() : undefined;
  const windows = stretches.flatMap(({ from, to, cut }): Window[] => {
    const length = to.value - from.value - spec.skip;
    // One that the recording cuts short may have been long enough.
    if (spec.atLeast > 0 && length < spec.atLeast && !cut) return [];
    // One that is over before its skipped time is kept with nothing in it, so that it cannot pass.
    return [{ from: length > 0 ? later(from, spec.skip) : to, to, cut, opened: from.value }];
  });
  return { windows, unfinished: unfinished && { from: unfinished.from.value, to: unfinished.to.value } };
}
