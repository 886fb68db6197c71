// What a bench file defines for itself, found and measured in a recording.

import { STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { type MetricSpec, WHOLE_RUN } from '../../core/bench/own.js';
import { extended } from '../../core/extended.js';
import { type Expression, inputsOf, isStatistic, partsOf } from '../../core/formula/expression.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { FoundEvent } from '../events/event.js';
import { type Estimate, exact, propagate, standardUncertainty, withPart, withReads } from '../measuring/estimate.js';
import type { Test } from '../plan.js';
import { Computed } from '../sensors/computed.js';
import { deadThroughout, looksDead } from '../sensors/faults.js';
import { lengthOf, overlapping, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { isMeasuring } from '../verdicts/instruments.js';
import type { Curves } from './conditions.js';
import { channelsBehind } from './definitions.js';
import { withOwnMetrics } from './metrics.js';
import { statisticOf } from './statistics.js';
import { channelsOfWindow, findWindows, type Window } from './windows.js';

/** An event, with the ends that its statistics are taken between. */
type Timed = FoundEvent & { readonly window: Window; readonly timedBy: readonly string[] };

const seconds = (value: number) => ({ value, unit: 's' });

function curvesIn(survey: Survey, test: Test): Curves {
  const around = survey.surroundings(test.figureOf);
  const keys = new Map<Expression, string>();
  const known = new Map<string, Computed | undefined>();
  return {
    pulsesOf: around.pulsesOf,
    curve(expression) {
      const key = keys.get(expression) ?? JSON.stringify(expression);
      keys.set(expression, key);
      if (!known.has(key)) known.set(key, Computed.of(expression, around, survey.span.to));
      return known.get(key);
    },
  };
}

/** These take a level from a curve. The others look for a change in it. */
const LEVELS = ['mean', 'rms', 'integral'];

/** A sensor that is loose or stuck shows no leak, no drop and no rise. Only a level other than zero may rightly never change. */
function suspectTheSilent(survey: Survey, { spec }: Test): Finding[] {
  const statistics = [...spec.metrics.values()].flatMap(({ formula }) =>
    formula ? partsOf(formula.expression).filter(isStatistic) : [],
  );
  const channelsIn = (parts: readonly Expression[]) => new Set(parts.flatMap((part) => inputsOf(part, 'channel')));
  const rates = statistics.flatMap(partsOf).filter((part) => 'call' in part && part.call === 'rate');
  const watched = channelsIn([...statistics.filter(({ call }) => !LEVELS.includes(call)), ...rates]);
  return [...channelsIn(statistics)].flatMap((channel) => {
    const sensor = survey.surroundings().sensor(channel);
    if (!sensor || !isMeasuring(survey.bench, channel) || !looksDead(sensor)) return [];
    const { min, max } = sensor.texture;
    if (min === max && min !== (sensor.spec?.unit.offset ?? 0) && !watched.has(channel)) {
      if (!STANDARD_CHANNELS.has(survey.roleOf(channel))) survey.acceptSteady(sensor);
      return finding('never-changes', { channel });
    }
    survey.suspect(sensor, deadThroughout(sensor));
    return [];
  });
}

/** A rig's event knows only how uncertain its length is, so its two ends share that. */
function timedAsFound(event: FoundEvent): Timed {
  const length = Object.entries(event.metrics).find(([name]) => name.endsWith('_time'))?.[1];
  const channel = length?.reads[0]?.channel ?? '';
  const [from, to] = [event.from, event.to].map((at) =>
    withPart(exact(at), { source: 'timing', channel }, length ? standardUncertainty(length) / Math.SQRT2 : 0),
  );
  return extended(event, { window: { from, to, opened: event.from }, timedBy: [] });
}

const eventOf = (kind: string, window: Window, timedBy: readonly string[]): Timed => {
  const { from, to, cut } = window;
  return { kind, rule: 'window', from: from.value, to: to.value, cut, metrics: {}, window, timedBy };
};

/** A gap that is longer than the shortest window, and lies outside them all, may hide another. */
function hidingGaps(
  survey: Survey,
  channels: readonly string[],
  windows: readonly Span[],
): Pick<Finding, 'channel' | 'details'>[] {
  const shortest = windows.reduce((least, window) => Math.min(least, lengthOf(window)), Infinity);
  return channels.flatMap((channel) => {
    const sensor = survey.sensor(channel);
    if (!sensor || survey.isLoggedOnChange(sensor)) return [];
    const hides = (gap: Span) =>
      lengthOf(gap) > Math.max(shortest, 6 * sensor.period) && overlapping(windows, gap).length === 0;
    const gap = sensor.gaps.find((one) => one.leftOut !== 'mark' && hides(one));
    return gap ? { channel, details: { at: seconds(gap.from), length: seconds(lengthOf(gap)) } } : [];
  });
}

function windowsOf(survey: Survey, test: Test, curves: Curves, findings: Finding[]): Timed[] {
  return [...test.spec.windows].flatMap(([term, spec]) => {
    const { windows = [], unfinished } =
      findWindows(spec, curves, survey.span, new Map(Object.entries(test.part?.resume_s ?? {})).get(term)) ?? {};
    const channels = channelsOfWindow(spec);
    const events = windows.map((window) => eventOf(term, window, channels));
    const required = test.requirements.some(({ metric }) => test.windowsBehind(metric).includes(term));
    const miscounted = spec.expect !== undefined && spec.expect !== events.length;
    if (miscounted)
      findings.push(
        finding('window-count', { effect: 'invalid', details: { term, expected: spec.expect, count: events.length } }),
      );
    else if (events.length === 0 && spec.expect !== 0) {
      findings.push(finding('no-window', { effect: required ? 'invalid' : 'reported', details: { term } }));
    }
    if (unfinished && (events.length > 0 || test.part))
      findings.push(finding('cycle-unfinished', { details: { term, at: seconds(unfinished.from) } }));
    for (const gap of hidingGaps(survey, channels, events)) {
      findings.push(finding('gap-may-hide-event', { ...gap, effect: required ? 'inconclusive' : 'reported' }));
    }
    return events;
  });
}

function measured(leaf: Expression, { window, timedBy }: Timed, curves: Curves): Estimate | undefined {
  const { from, to, opened } = window;
  if (!isStatistic(leaf)) return undefined;
  const curve = leaf.call === 'duration' ? undefined : curves.curve(leaf.args[0]);
  const estimate =
    leaf.call === 'duration'
      ? to.value > from.value && propagate(to.value - from.value, [1, to], [-1, from])
      : curve && statisticOf(leaf.call, curve, from, to);
  return estimate
    ? withReads(estimate, ...timedBy.map((channel) => ({ channel, from: opened, to: to.value })))
    : undefined;
}

/** The rig's events with the bench file's own metrics on them, and its windows among them in order of time. Of all that are `seen`, `select` picks those to measure. */
export function withOwnEvents(
  survey: Survey,
  test: Test,
  rigs: readonly FoundEvent[],
  select: <E extends FoundEvent>(events: readonly E[]) => readonly E[] = (events) => events,
): { events: readonly FoundEvent[]; seen: readonly FoundEvent[]; findings: Finding[] } {
  const { windows, metrics } = test.spec;
  if (windows.size + metrics.size === 0) return { events: select(rigs), seen: rigs, findings: [] };
  const curves = curvesIn(survey, test);
  const unrecorded = new Set(
    [...metrics.keys()].flatMap((name) => channelsBehind(test.spec, name)).filter((name) => !survey.has(name)),
  );
  const findings = [...unrecorded].map((channels) => finding('channel-missing', { details: { channels } }));
  findings.push(...suspectTheSilent(survey, test));
  const [from, to] = [survey.span.from, survey.span.to].map((at) => exact(at));
  const whole = [...metrics.values()].some(({ window }: MetricSpec) => window === WHOLE_RUN);
  const timed = [
    ...[...rigs.map(timedAsFound), ...windowsOf(survey, test, curves, findings)].sort((a, b) =>
      windows.size > 0 ? a.from - b.from : 0,
    ),
    ...(whole ? [eventOf(WHOLE_RUN, { from, to, opened: from.value }, [])] : []),
  ];
  const events = withOwnMetrics(test, select(timed), (leaf, event) => measured(leaf, event, curves));
  return { events, seen: timed, findings };
}
