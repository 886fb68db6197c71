// A metric's formula, worked out for each event.
import { evaluateNumber } from '../../core/formula/evaluate.js';
import { type Expression, isStatistic } from '../../core/formula/expression.js';
import type { EventKind } from '../../core/run/result.js';
import { groupBy } from '../../core/run/selection.js';
import type { Metrics } from '../events/event.js';
import { derive, type Estimate } from '../measuring/estimate.js';
import type { Test } from '../plan.js';
import { withoutBounds } from './statistics.js';

interface Measured {
  readonly kind: EventKind;
  readonly metrics: Metrics;
  readonly cut?: string;
}

const leavesOf = (part: Expression): Expression[] =>
  'number' in part ? [] : 'call' in part && !isStatistic(part) ? part.args.flatMap(leavesOf) : [part];

function worked(
  expression: Expression,
  leaves: readonly Expression[],
  estimateOf: (leaf: Expression) => Estimate | undefined,
): Estimate | undefined {
  const inputs = leaves.map(estimateOf);
  if (leaves[0] === expression) return inputs[0];
  const formula = (...values: number[]) => evaluateNumber(expression, (leaf) => values[leaves.indexOf(leaf)]);
  // A lower bound that is added to stays one. In any other place it leaves the metric in doubt.
  if (inputs.filter((input) => input?.lowerBound).length === 1) {
    const keptAsBound = (input: Estimate) => ({
      ...withoutBounds({ ...input, lowerBound: false }),
      lowerBound: input.lowerBound,
    });
    const bounded = derive(
      inputs.map((input) => input && keptAsBound(input)),
      formula,
    );
    if (bounded?.lowerBound) return bounded;
  }
  return derive(
    inputs.map((input) => input && withoutBounds(input)),
    formula,
  );
}

/**
 * Adds the bench file's own metrics to each event that lacks them. `statistic` takes one over an event. With
 * `anyKind`, as for a row of readings, every event gets all that can be worked out from what it has.
 */
export function withOwnMetrics<E extends Measured>(
  test: Test,
  events: readonly E[],
  statistic: (leaf: Expression, event: E) => Estimate | undefined,
  anyKind = false,
): E[] {
  const { metrics } = test.spec;
  const leaves = new Map(
    [...metrics].map(([name, { formula }]) => [name, formula && [...new Set(leavesOf(formula.expression))]]),
  );
  const known = new Map(events.map((event) => [event, new Map(Object.entries(event.metrics))]));
  const byKind = new Map(groupBy(events, ({ kind }) => kind).map((alike) => [alike[0].kind, alike]));

  function metricOf(name: string, event: E): Estimate | undefined {
    const { window = event.kind, formula } = metrics.get(name) ?? {};
    if (window !== event.kind && !anyKind) {
      const alike = byKind.get(window) ?? [];
      return alike.length === 1 && !alike[0].cut ? metricOf(name, alike[0]) : undefined;
    }
    const own = known.get(event) as Map<string, Estimate | undefined>;
    if (formula && !own.has(name)) {
      const estimateOf = (leaf: Expression) =>
        'metric' in leaf
          ? metricOf(leaf.metric, event)
          : 'figure' in leaf
            ? test.figureOf(leaf.figure)
            : statistic(leaf, event);
      own.set(name, worked(formula.expression, leaves.get(name) ?? [], estimateOf));
    }
    return own.get(name);
  }

  return events.map((event) => {
    const all = new Map(Object.entries(event.metrics));
    for (const [name, { window }] of metrics)
      if (anyKind || window === event.kind) all.set(name, metricOf(name, event));
    return { ...event, metrics: Object.fromEntries(all) };
  });
}
