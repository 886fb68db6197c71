import { finding } from '../../../core/run/findings.js';
import { slice } from '../../../core/run/recording.js';
import { Kinematics } from '../../measuring/kinematics.js';
import type { Motion } from '../../phases/motion.js';
import type { Movement } from '../../phases/movement.js';
import { type Pulse, pulsesOf } from '../../sensors/commands.js';
import { isFlat } from '../../sensors/faults.js';
import type { LocalFit } from '../../signal/local-fit.js';
import { clamp, extremes, type Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';

export interface Window extends LocalFit, Span {}

/** A stretch with neither drive nor brake, cut into windows that each give one mean speed. */
export interface Coast extends Span {
  readonly kinematics: Kinematics;
  readonly windows: readonly Window[];
}

const WINDOWS = { fewest: 8, most: 100, samples: 5 };
/** The share left out at each end, where the clutch or the brake may still be acting. */
const MARGIN = 0.01;

function windowsOf(kinematics: Kinematics, { from, to }: Span): Window[] {
  const samples = (to - from) / kinematics.motion.sensor.period;
  const count = clamp(Math.floor(samples / WINDOWS.samples), 0, WINDOWS.most);
  const width = (to - from) / count;
  return Array.from({ length: count }, (_, k) => ({ from: from + k * width, to: from + (k + 1) * width })).flatMap(
    (span) => {
      const trend = kinematics.trend(span);
      return trend ? [{ ...trend, ...span }] : [];
    },
  );
}

/** When the drive or the brake is on. */
function engaged(survey: Survey): Pulse[] {
  const pulses = (['drive_command', 'brake_command'] as const).flatMap((name) => {
    const command = survey.command(name);
    return command ? survey.pulses(command, true) : [];
  });
  const pressure = survey.sensor('brake_pressure');
  if (!pressure || isFlat(pressure)) return pulses;
  const { min, max } = pressure.texture;
  const level = min + survey.thresholds.brake_pressure * (max - min);
  return [...pulses, ...pulsesOf(pressure.series, (value) => Number(value > level))];
}

function freeSpans(movement: Movement, pulses: readonly Pulse[]): Span[] {
  const spans: Span[] = [];
  let from = movement.from;
  for (const pulse of pulses.toSorted((a, b) => a.from - b.from)) {
    spans.push({ from, to: Math.min(pulse.from, movement.to) });
    from = Math.max(from, pulse.to);
  }
  return [...spans, { from, to: movement.to }].filter((span) => span.to > span.from);
}

/** The last moment at the top speed: a drive that has no command channel may be on until then. */
function leavesTop({ movement }: Kinematics, span: Span): number {
  const { trace } = movement;
  const { time, values } = slice(trace, span.from, span.to);
  const { min, max } = extremes(values);
  const top = movement.direction > 0 ? max : -min;
  const near = top - Math.max(8 * trace.sigma, MARGIN * (max - min));
  return time[values.findLastIndex((value) => movement.direction * value >= near)] ?? span.to;
}

/** Drag only weakens as the shaft slows, so a clearly harder slowing is something else: a brake, or a seizure. */
function brakedFrom(windows: readonly Window[]): number | undefined {
  const index = windows.findIndex((window, k) => {
    if (k < 2) return false;
    const [first, last] = [windows[0], windows[k - 1]];
    const time = last.from - first.from;
    const earlier = (first.value - last.value + 4 * Math.hypot(first.error, last.error)) / time;
    return -window.slope - 6 * window.slopeError > 2 * earlier;
  });
  return index < 0 ? undefined : windows[index - 1].from;
}

function coastIn(survey: Survey, motion: Motion, movement: Movement, free: Span): Coast | undefined {
  const kinematics = new Kinematics(motion, movement, free);
  const drive = survey.command('drive_command');
  const declutched = drive && survey.pulses(drive, true).some(({ to }) => to === free.from);
  const from = declutched ? free.from : leavesTop(kinematics, free);
  const until = (to: number) =>
    windowsOf(kinematics, { from: from + MARGIN * (to - from), to: to - MARGIN * (to - from) });
  const to = brakedFrom(until(free.to)) ?? free.to;
  const windows = until(to);
  if (windows.length < WINDOWS.fewest) return undefined;
  const [first, last] = [windows[0], windows[windows.length - 1]];
  if (first.value - last.value < 10 * Math.hypot(first.error, last.error)) return undefined;
  if (to < free.to) {
    survey.note(finding('coast-interrupted', { effect: 'inconclusive', details: { at: { value: to, unit: 's' } } }));
  }
  return { from, to, kinematics, windows };
}

/** Any part of a coast shows the drag, so a recording may begin and end inside one. */
export function findCoasts(survey: Survey): Coast[] {
  const motion = survey.motion();
  if (!motion) return [];
  const pulses = engaged(survey);
  return survey
    .movements()
    .flatMap((movement) =>
      freeSpans(movement, pulses).flatMap((free) => coastIn(survey, motion, movement, free) ?? []),
    );
}
