import type { Bench } from '../../core/bench/bench.js';
import type { Limits, Plan } from '../../core/run/result.js';
import { DEFAULT_DISPLAY, formatQuantity } from '../../core/wording/display.js';
import { section, Words, workingsText } from './words.js';

/** The set-up sheet that an operator needs before a test. */
export function planText(plan: Plan, bench: Bench, display = DEFAULT_DISPLAY): string {
  const words = new Words(plan, display);
  // What the operator sets by a gauge is also given in that gauge's unit.
  const rows = Object.entries(plan.setup).map(([name, value]) => {
    const [usual, unit] = [words.setting(name, value), bench.channels.get(name)?.unit];
    const onGauge =
      unit && typeof value === 'number' ? formatQuantity({ value, unit: '' }, DEFAULT_DISPLAY, unit) : usual;
    return [words.label(name), onGauge === usual ? usual : `${usual} (${onGauge})`];
  });
  const columns = Object.keys(plan.alternatives[0] ?? {});
  const limitRows = (list: readonly Limits[]) =>
    list.map((one) => [words.label(one.metric, one.direction), words.limits(one), words.source(one)]);
  return [
    words.heading,
    ...section('Set-up', rows),
    ...section(
      'Predictions',
      Object.entries(plan.predictions).map(([name, one]) => [
        words.label(name, one.direction),
        words.amount(name, one),
      ]),
    ),
    ...section('The test counts only within', limitRows(plan.conditions)),
    ...section('Requirements', limitRows(plan.requirements)),
    ...workingsText(plan.workings ?? [], words),
    ...section(
      'Other set-ups',
      plan.alternatives.map((setup) => columns.map((name) => words.setting(name, setup[name]))),
      columns.map((name) => words.label(name)),
    ),
  ].join('\n\n');
}
