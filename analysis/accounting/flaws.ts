import { isCommand } from '../../core/bench/channels.js';
import { type Effect, type Finding, type FindingDetails, finding } from '../../core/run/findings.js';
import { slice } from '../../core/run/recording.js';
import type { EventKind } from '../../core/run/result.js';
import type { FindingReason } from '../../core/wording/findings/index.js';
import type { FoundEvent } from '../events/event.js';
import type { Estimate } from '../measuring/estimate.js';
import { FEWEST_SAMPLES } from '../measuring/levels.js';
import type { Gap } from '../sensors/draft.js';
import type { Fault } from '../sensors/faults.js';
import type { Sensor } from '../sensors/sensor.js';
import { near, widened } from '../signal/near.js';
import { lastOf, lengthOf, overlap, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';

/** Something wrong with the data under an event. */
export interface Flaw {
  readonly reason: FindingReason;
  readonly channel: string | null;
  readonly details?: FindingDetails;
  /** What it does to a requirement that depends on it. */
  readonly effect: Effect;
  /** The metrics that it touches. `event`: it has its effect on the whole event, whatever is required of it. */
  readonly touches: readonly string[] | 'event';
}

const seconds = (value: number) => ({ value, unit: 's' });

/** A gap is too long to bridge when it is longer than both of these. */
const LONGEST_GAP = { periods: 5, shareOfEvent: 0.01 };
/** Readings that were left out, as wild or by a mark, are bridged up to this share of the event. */
const MOST_LEFT_OUT = 0.25;
/** With fewer readings of the motion than this across an event, its shape is not known. */
const FEWEST_READINGS = 5;

/** The gaps between samples around a span, and the time before the first and after the last. */
function absences(survey: Survey, sensor: Sensor, span: Span): Gap[] {
  if (survey.isLoggedOnChange(sensor)) return [];
  const { series, period, gaps } = sensor;
  return [
    { from: -Infinity, to: series.time[0] - period },
    ...near(gaps, span),
    { from: lastOf(series.time) + period, to: Infinity },
  ];
}

/** The missing time in each gap that a span runs into. */
function missingIn(survey: Survey, sensor: Sensor, span: Span): { at: number; length: number }[] {
  return absences(survey, sensor, span)
    .filter((gap) => gap.from < span.to && gap.to >= span.from)
    .filter((gap) => !gap.leftOut || lengthOf(gap) > MOST_LEFT_OUT * lengthOf(span))
    .map((gap) => ({
      at: Number.isFinite(gap.from) ? gap.from : span.from,
      // All of a gap counts even if little of it is inside, since the event's true edge may lie anywhere in it.
      length: Number.isFinite(gap.to - gap.from)
        ? gap.to - gap.from - sensor.period
        : overlap(gap, span) + sensor.period,
    }));
}

function gapFlaws(survey: Survey, sensor: Sensor, span: Span, touches: Flaw['touches']): Flaw[] {
  const missing = missingIn(survey, sensor, span);
  if (missing.length === 0) return [];
  const { at, length } = missing.reduce((a, b) => (b.length > a.length ? b : a));
  const limit = Math.max(LONGEST_GAP.periods * sensor.period, LONGEST_GAP.shareOfEvent * (span.to - span.from));
  const details = { count: missing.length, at: seconds(at), length: seconds(length) };
  const long = length > limit * (1 + 1e-6);
  return [
    {
      reason: long ? 'gap-long' : 'gap-bridged',
      effect: long ? 'invalid' : 'reported',
      channel: sensor.name,
      details,
      touches,
    },
  ];
}

function faultFlaw({ name }: Sensor, { reason, from, at = from }: Fault, touches: Flaw['touches']): Flaw {
  return { reason, channel: name, effect: 'invalid', details: { at: seconds(at) }, touches };
}

/** All of a channel that an estimate rests on. */
function extent({ reads }: Estimate, channel: string): Span | undefined {
  let from = Infinity;
  let to = -Infinity;
  let isRead = false;
  for (const read of reads) {
    if (read.channel !== channel) continue;
    from = Math.min(from, read.from);
    to = Math.max(to, read.to);
    isRead = true;
  }
  return isRead ? { from, to } : undefined;
}

function sensorFlaws(
  survey: Survey,
  sensor: Sensor,
  event: FoundEvent,
  metrics: readonly [string, Estimate][],
): Flaw[] {
  const uses: { metric: string; span: Span }[] = [];
  for (const [metric, estimate] of metrics) {
    const span = extent(estimate, sensor.name);
    if (span) uses.push({ metric, span });
  }
  const leads = event.rule !== 'window' && sensor === survey.motion()?.sensor;
  if (uses.length === 0 && !leads) return [];
  const flaws = gapFlaws(survey, sensor, event, 'event');

  const everyMetric = metrics.map(([metric]) => metric);
  for (const { metric, span } of uses) {
    const touches = [metric];
    if (span.from < event.from || span.to > event.to) {
      const whole = { from: Math.min(span.from, event.from), to: Math.max(span.to, event.to) };
      flaws.push(...gapFlaws(survey, sensor, whole, touches));
    }
    // A fault just before the span counts too: the speed at an onset is read from the samples that lead up to it.
    const faults = near(survey.faultsOf(sensor), widened(span, 2 * sensor.period)).filter(
      (fault) => overlap(fault, span) >= -sensor.period,
    );
    // The motion decides where the event lies, so every metric rests on it.
    for (const fault of faults) flaws.push(faultFlaw(sensor, fault, leads ? everyMetric : touches));
  }

  const samplesIn = ({ from, to }: Span) => slice(sensor.series, from, to).time.length;
  const timesTheEvent = leads || (isCommand(survey.roleOf(sensor.name)) && !survey.isLoggedOnChange(sensor));
  if (timesTheEvent && !event.cut && samplesIn(event) < (leads ? FEWEST_READINGS : FEWEST_SAMPLES)) {
    // A level is still good if its own plateau is well sampled.
    const levels = uses.filter(
      ({ metric, span }) => metric.startsWith('steady_') && samplesIn(span) >= 4 * FEWEST_SAMPLES,
    );
    const touches = everyMetric.filter((name) => !levels.some(({ metric }) => metric === name));
    flaws.push({ reason: 'undersampled', channel: sensor.name, effect: 'inconclusive', touches });
  }
  return flaws;
}

/** The channels that fix an event's onset, in order of preference. */
const ONSET_CHANNELS: Partial<Record<EventKind, readonly string[]>> = {
  start: ['drive_command'],
  cycle: ['drive_command'],
  stop: ['brake_command', 'brake_pressure', 'drive_command'],
  snub: ['brake_command', 'brake_pressure', 'drive_command'],
};

/** A later onset shortens times and distances, and a missing outlet hides its peak, so a stand-in is no proof. */
function standInFlaws(survey: Survey, event: FoundEvent, metrics: readonly string[]): Flaw[] {
  if (event.rule === 'window') return [];
  const rules = ONSET_CHANNELS[event.kind] ?? [];
  const preferred = rules.includes(event.rule)
    ? rules.slice(0, rules.indexOf(event.rule))
    : event.rule === 'motion'
      ? rules
      : [];
  return [...survey.bench.channels, ...survey.bench.computed].flatMap(([channel, spec]): Flaw[] => {
    if (survey.has(channel)) return [];
    const [role, optional] = [spec.role ?? channel, 'optional' in spec && spec.optional];
    if (optional) {
      const details = { term: event.kind };
      return preferred.includes(role)
        ? [{ reason: 'optional-missing', channel, effect: 'reported', details, touches: metrics }]
        : [];
    }
    const across = role === 'pressure_out' ? metrics.filter((metric) => metric.endsWith('delta_p')) : [];
    const touches = preferred.includes(role) ? metrics : across;
    return touches.length > 0 ? [{ reason: 'declared-missing', channel, effect: 'inconclusive', touches }] : [];
  });
}

/** A stop is timed by a later rule on the brake pressure's word that it never rose, so it must have been able to say. */
function unheardPressureFlaws(survey: Survey, event: FoundEvent, touches: readonly string[]): Flaw[] {
  const passedOver = event.kind === 'stop' && (event.rule === 'drive_command' || event.rule === 'motion');
  const sensor = passedOver ? survey.sensor('brake_pressure') : undefined;
  if (!sensor || sensor.spec?.optional) return [];
  // Where the drive's release explains the stop, the brake may rightly never have been used.
  const silences = event.rule === 'motion' ? ['frozen', 'dead'] : ['frozen'];
  const faults = near(survey.faultsOf(sensor), event).filter(
    (fault) => silences.includes(fault.reason) && overlap(fault, event) > 0,
  );
  return [
    ...gapFlaws(survey, sensor, event, touches).filter(({ reason }) => reason === 'gap-long'),
    ...faults.map((fault) => faultFlaw(sensor, fault, touches)),
  ];
}

/** What is wrong with the samples under one event. */
export function flawsOf(survey: Survey, event: FoundEvent): Flaw[] {
  const metrics = Object.entries(event.metrics).filter((entry): entry is [string, Estimate] => entry[1] !== undefined);
  const flaws = survey.used().flatMap((sensor) => sensorFlaws(survey, sensor, event, metrics));
  const names = metrics.map(([metric]) => metric);
  flaws.push(...standInFlaws(survey, event, names), ...unheardPressureFlaws(survey, event, names));
  for (const [metric, { undersampled }] of metrics) {
    if (undersampled)
      flaws.push({ reason: 'undersampled', channel: undersampled, effect: 'inconclusive', touches: [metric] });
  }
  const drive = event.kind === 'stop' && event.rule === 'motion' ? survey.command('drive_command') : undefined;
  if (drive) flaws.push({ reason: 'uncommanded-stop', channel: drive.name, effect: 'inconclusive', touches: names });
  if (event.cut) {
    const reason = event.cut === 'begins' ? 'begins-inside' : 'ends-inside';
    flaws.push({ reason, channel: null, effect: 'invalid', details: { term: event.kind }, touches: 'event' });
  }
  return flaws;
}

/** Gaps in the motion outside every event, long enough for another event to have happened unseen. */
export function blindSpots(
  survey: Survey,
  events: readonly FoundEvent[],
): Pick<Flaw, 'reason' | 'channel' | 'details'>[] {
  const sensor = survey.motion()?.sensor;
  const shortest = events.reduce((least, event) => Math.min(least, lengthOf(event)), Infinity);
  const hiding = sensor?.gaps.find(
    (gap) =>
      gap.leftOut !== 'mark' &&
      gap.to - gap.from > Math.max(shortest, 6 * sensor.period) &&
      near(events, gap).every((event) => overlap(gap, event) <= 0) &&
      // Within a movement, only a gap with room for a stop and a start can hide one.
      (gap.to - gap.from > 2 * shortest ||
        near(survey.movements(), gap).every((movement) => overlap(gap, movement) <= 0)),
  );
  if (!sensor || !hiding) return [];
  const details = { at: seconds(hiding.from), length: seconds(hiding.to - hiding.from) };
  return [{ reason: 'gap-may-hide-event', channel: sensor.name, details }];
}

/** Required kinds of event that lie beyond the recording's ends altogether, since it begins or ends at speed. */
export function cutOff(
  survey: Survey,
  events: readonly FoundEvent[],
  required: readonly EventKind[],
  anyEvent: boolean,
): Finding[] {
  const movements = survey.movements();
  const ends = [
    ['start', 'begins-at-speed', movements.find(({ fromRest }) => !fromRest)],
    ['stop', 'ends-at-speed', movements.find(({ toRest }) => !toRest)],
  ] as const;
  return ends.flatMap(([kind, reason, movement]) => {
    const alike = events.filter((event) => event.kind === kind);
    const missed = movement && required.includes(kind) && alike.every((event) => overlap(event, movement) <= 0);
    return missed && anyEvent ? [finding(reason, { effect: 'invalid' })] : [];
  });
}
