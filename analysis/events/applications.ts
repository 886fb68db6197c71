// When the brake was applied during a movement, by its command or else by its pressure.
import { extended } from '../../core/extended.js';
import { lowerBound, part, slice } from '../../core/run/recording.js';
import { type Estimate, rectangular } from '../measuring/estimate.js';
import { instant } from '../measuring/kinematics.js';
import { peakLevel, signalOf } from '../measuring/levels.js';
import type { Movement } from '../phases/movement.js';
import { edgeOf, type Pulse, pulsesOf } from '../sensors/commands.js';
import { type Sensor, withAccuracy } from '../sensors/sensor.js';
import { blockMeans, extremes, lengthOf, median, overlapping, type Span, valueAt } from '../signal/series.js';
import type { Survey } from '../survey.js';

/** `to` is Infinity where it lasts to the end. */
export interface Application extends Span {
  readonly rule: 'brake_command' | 'brake_pressure';
  /** Undefined where the recording begins inside it. */
  readonly onset: Estimate | undefined;
  readonly release: Estimate | undefined;
  /** Where else a reasonable reader might say that it began. */
  readonly others: readonly number[];
}

/** A release shorter than either of these does not end an application: anti-skid does that. */
const RELEASE = { seconds: 1, share: 0.2 };
/** Within this factor of that limit, it may be read either way. */
const DOUBTFULLY_BRIEF = 1.25;
/** The same if what came before it was shorter than this share of it. */
const BLIP = 0.2;
/** A pressure has risen when it is this many sigmas above its resting level. */
const RISEN_SIGMAS = 20;
/** Applications are first looked for at this share of the highest rise, and then each is timed by its own. */
const FIRST_LOOK = 0.04;
/** A resting level needs this many samples to be known. */
const FEWEST_RESTING = 5;

export const briefRelease = (application: Span): number =>
  Math.max(RELEASE.seconds, RELEASE.share * lengthOf(application));

function joinReleases(parts: readonly Application[], { trace, direction }: Movement): Application[] {
  const speed = (time: number) => direction * valueAt(trace, time);
  const whole: Application[] = [];
  for (const next of parts) {
    const last = whole.at(-1);
    // The drive must have been on, if the speed has come back beyond where it was.
    const release =
      last && speed(next.from) < 1.05 * speed(last.from) ? (next.from - last.to) / briefRelease(last) : Infinity;
    if (!last || release >= 1) whole.push(last && release < DOUBTFULLY_BRIEF ? { ...next, others: [last.from] } : next);
    else {
      // A blip that is long over when the brake comes on may have been nothing.
      const blip = lengthOf(last) < BLIP * (next.from - last.to);
      const others = blip || release > 1 / DOUBTFULLY_BRIEF ? [...last.others, next.from] : last.others;
      whole[whole.length - 1] = { ...last, to: next.to, release: next.release, others };
    }
  }
  return whole;
}

/** A brake that is still on as the rig moves off is not being applied. */
const inMotion = ({ from, before }: Pulse, movement: Movement) =>
  from < movement.to && (movement.fromRest ? before !== undefined && from > movement.from : true);

function byCommand(survey: Survey, movement: Movement): Application[] {
  const brake = survey.command('brake_command');
  if (!brake) return [];
  return overlapping(survey.pulses(brake, true), movement)
    .filter((pulse) => inMotion(pulse, movement))
    .map((pulse) =>
      extended(pulse, {
        rule: 'brake_command',
        onset: pulse.before === undefined ? undefined : edgeOf(brake, pulse),
        release: pulse.to < Infinity ? edgeOf(brake, { from: pulse.to, before: pulse.last }) : undefined,
        others: [],
      }),
    );
}

/** When the pressure passed `level` between two samples. */
function passing(sensor: Sensor, before: number, after: number, level: number): Estimate {
  const [low, high] = [valueAt(sensor.series, before), valueAt(sensor.series, after)];
  const slope = (high - low) / (after - before);
  // The rise may begin anywhere between the two samples.
  const scatter = Math.min(sensor.noise.sigma / Math.abs(slope), 10 * (after - before));
  const error = Math.hypot(scatter, rectangular((after - before) / 2), sensor.delayError);
  // The level counts from the resting pressure, so an offset cancels; the accuracy still bounds what is not linear.
  return withAccuracy(instant(sensor, before + (level - low) / slope, error), sensor, 0, -1 / slope);
}

function byPressure(survey: Survey, movement: Movement): Application[] {
  const sensor = survey.sensor('brake_pressure');
  if (!sensor) return [];
  const { time } = sensor.series;
  const during = part(sensor.series, lowerBound(time, movement.from), lowerBound(time, movement.to) + 1);
  const { sigma, quantum } = sensor.noise;
  const least = Math.max(RISEN_SIGMAS * sigma, 3 * quantum);
  const { min, max } = extremes(blockMeans(during, Math.min(FEWEST_RESTING, during.time.length >> 4)).values);
  const upFromTheFirst =
    !movement.fromRest && during.values[0] > max / 2 && during.values[0] - sensor.texture.min > least;
  const cut = { rule: 'brake_pressure', onset: undefined, release: undefined, others: [] } as const;
  if (!(max - min > least)) return upFromTheFirst ? [{ ...cut, from: during.time[0], to: Infinity }] : [];

  const firstLevel = min + Math.max(FIRST_LOOK * (max - min), least / 3);
  const resting = median(during.values.filter((value) => value <= firstLevel));
  const rises: Pulse[] = [];
  for (const rise of pulsesOf(during, (value) => Number(value > firstLevel))) {
    const last = rises.at(-1);
    // Noise crosses that level many times on a slow rise.
    const stayedUp = last && extremes(slice(during, last.to, rise.from).values).min > (resting + firstLevel) / 2;
    if (stayedUp) rises[rises.length - 1] = { ...last, to: rise.to, last: rise.last };
    else rises.push(rise);
  }
  return rises.flatMap((rise) => {
    const own = slice(during, rise.before ?? rise.from, rise.to);
    const height = (peakLevel(signalOf(sensor), { from: rise.from, to: rise.last })?.value ?? 0) - resting;
    if (height < least) return [];
    const level = Math.max(resting + survey.thresholds.brake_pressure * height, resting + 4 * sigma);
    // The first look may be above a small application's own level.
    const first = during.values.findLastIndex((value, i) => during.time[i] < rise.from && value <= level);
    const samples = first < 0 || own.values[0] <= level ? own : slice(during, during.time[first], rise.to);
    return pulsesOf(samples, (value) => Number(value > level))
      .filter((pulse) => inMotion(pulse, movement))
      .map(({ from, before, last, to: end }): Application => {
        const seen = before !== undefined && (movement.fromRest || lowerBound(during.time, from) >= FEWEST_RESTING);
        const to = Math.min(end, rise.to);
        const release =
          end < Infinity
            ? passing(sensor, last, end, level)
            : to < Infinity
              ? instant(sensor, to, sensor.period)
              : undefined;
        return extended(cut, { from, to, onset: seen ? passing(sensor, before, from, level) : undefined, release });
      });
  });
}

/** In order. The pressure speaks only for what the command does not. */
export function applicationsOf(survey: Survey, movement: Movement): Application[] {
  const commanded = joinReleases(byCommand(survey, movement), movement);
  if (commanded.some(({ to }) => to >= movement.to)) return commanded;
  const unbidden = joinReleases(byPressure(survey, movement), movement).filter((rise) =>
    commanded.every((command) => rise.to < command.from || rise.from > command.to + briefRelease(command)),
  );
  return [...commanded, ...unbidden].sort((a, b) => a.from - b.from);
}
