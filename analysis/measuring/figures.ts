import type { Figure } from '../../core/bench/bench.js';
import { FIGURE_STEP, moveFigure } from '../../core/bench/figure-schema.js';
import { InputError } from '../../core/errors.js';
import type { EventKind } from '../../core/run/result.js';
import type { Metrics } from '../events/event.js';
import { prepareTest, type Test } from '../plan.js';
import { causeOf } from './constants.js';
import { rectangular, withPart } from './estimate.js';

/** A metric that moves by less than this share of itself has moved by rounding alone. */
const ROUNDING = 1e-4 * FIGURE_STEP;
/** No formula of a rig holds a figure to a higher power than this. A steeper change may be a jump, and is checked. */
const STEEPEST_POWER = 5;

interface Measured {
  readonly kind: EventKind;
  readonly metrics: Metrics;
}

type Observe = (moved: Test) => readonly Measured[];

/** For each event, by metric: its change for one unit of the figure. */
type Slopes = readonly ReadonlyMap<string, number>[];

/** Whether a figure belongs to a configuration, a mode or the like that this test does not use. */
function isOfAnotherChoice({ rig, bench, plan }: Test, { path }: Figure): boolean {
  const choices = rig.choices?.(rig.parameters.parse(bench.parameters)) ?? {};
  return Object.entries(choices).some(([setting, names]) => {
    const chosen = plan.setup[setting];
    return typeof chosen === 'string' && !path.includes(chosen) && names.some((name) => path.includes(name));
  });
}

/** Undefined where the rig or the test does not allow the figure to move that way. */
function movedTest({ bench, rig, plan, settings }: Test, figure: Figure, way: 1 | -1) {
  const { parameters, step } = moveFigure(bench.parameters, figure, way);
  if (!rig.parameters.safeParse(parameters).success) return undefined;
  try {
    return { step, test: prepareTest({ ...bench, parameters }, { procedure: plan.procedure, settings }) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Empty where the moved figure gives other events. A metric that it leaves unmeasured has no slope. */
function slopesOneWay(test: Test, figure: Figure, way: 1 | -1, events: readonly Measured[], observe: Observe): Slopes {
  const moved = movedTest(test, figure, way);
  const others = moved ? observe(moved.test) : [];
  if (!moved || others.length !== events.length || others.some(({ kind }, i) => kind !== events[i].kind)) return [];
  return events.map(({ metrics }, i) => {
    const slopes = Object.entries(metrics).flatMap(([name, estimate]) => {
      const change = (others[i].metrics[name]?.value ?? Number.NaN) - (estimate?.value ?? Number.NaN);
      if (!estimate || !Number.isFinite(change)) return [];
      return [[name, Math.abs(change) <= ROUNDING * Math.abs(estimate.value) ? 0 : change / moved.step] as const];
    });
    return new Map(slopes);
  });
}

/** A step may happen to cross a threshold, or tip the choice of a set-up. It cannot do so both ways. */
function slopesOf(test: Test, figure: Figure, events: readonly Measured[], observe: Observe): Slopes {
  const up = slopesOneWay(test, figure, 1, events, observe);
  const smooth = events.every(({ metrics }, i) =>
    Object.entries(metrics).every(([name, estimate]) => {
      if (!estimate || !Number.isFinite(estimate.value)) return true;
      const slope = up[i]?.get(name) ?? Number.NaN;
      return Math.abs(slope * figure.value) <= STEEPEST_POWER * Math.abs(estimate.value);
    }),
  );
  if (smooth) return up;
  const down = slopesOneWay(test, figure, -1, events, observe);
  // Of two entries with one name the later stays, which is the gentler slope.
  return events.map(
    (_, i) => new Map([...(up[i] ?? []), ...(down[i] ?? [])].sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))),
  );
}

/**
 * Adds the accuracy of the rig's figures to each metric's budget, by Kragten's method: `observe` measures the same data
 * again with one figure moved a little. So a figure that enters twice counts once, and one that cancels does not count.
 */
export function withFigures<E extends Measured>(test: Test, events: readonly E[], observe: Observe): readonly E[] {
  const figures = events.length > 0 ? test.bench.figures.filter((figure) => !isOfAnotherChoice(test, figure)) : [];
  return figures.reduce((sofar, figure) => {
    const cause = causeOf(test.bench, figure.path.join('.'));
    const slopes = slopesOf(test, figure, events, observe);
    return sofar.map((event, i) => {
      const metrics = Object.entries(event.metrics).map(([name, estimate]) => [
        name,
        estimate && withPart(estimate, cause, (slopes[i]?.get(name) ?? 0) * rectangular(figure.accuracy)),
      ]);
      return { ...event, metrics: Object.fromEntries(metrics) };
    });
  }, events);
}
