// A recording as an engineer reviews it: every channel, whole, with nothing mended or left out.
import type { Bench } from '../../core/bench/bench.js';
import { conversionBehind } from '../../core/bench/conversion.js';
import { MARKED_KINDS } from '../../core/run/marks.js';
import type { Reading } from '../../core/run/plot.js';
import { extremes, lowerBound, type Recording, type Series, slice, spanOf } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { surveyOf } from '../analyse.js';
import { speedOf } from '../phases/motion.js';
import { prepareTest } from '../plan.js';
import { isLoggedOnChange } from '../sensors/commands.js';
import { periodOf } from '../signal/noise.js';
import { isMeasuring } from '../verdicts/instruments.js';
import { METHOD_VERSION } from '../verdicts/judge.js';
import { readingOf } from './reading.js';

export interface ShownChannel extends Series {
  readonly name: string;
  readonly role: string;
  readonly unit: string;
  readonly recorded: boolean;
  readonly command: boolean;
  readonly held: boolean;
}

/** A step's riser is this short, since two points of a curve cannot share a time. */
const RISER_S = 1e-7;
/** A cursor further than this many sample periods from any sample has no value: half of what plots draw as a gap. */
const REACH = 2.5;

/** A command that is logged only when it changes, as the steps that it stands for. */
export function inSteps({ time, values }: Series, end: number): Series {
  const points = [...time].flatMap((at, i) => {
    const until = i + 1 < time.length ? time[i + 1] - RISER_S : end;
    return (until > at ? [at, until] : [at]).map((moment) => [moment, values[i]]);
  });
  return { time: Float64Array.from(points, ([at]) => at), values: Float64Array.from(points, ([, value]) => value) };
}

/** The speed first and the commands last. Raw counts are left out. */
export function channelsOf(recording: Recording, bench: Bench, result: Result) {
  const test = prepareTest(bench, result);
  const survey = surveyOf(recording, test);
  const channels: ShownChannel[] = [];
  const derive = (name: string, unit: string, series: Series) =>
    channels.push({
      name,
      role: survey.roleOf(name),
      unit,
      time: series.time,
      values: series.values,
      recorded: false,
      command: false,
      held: false,
    });
  for (const name of survey.names().filter((one) => !conversionBehind(bench, one))) {
    const own = recording.channels.get(name);
    if (own && !bench.computed.has(name)) {
      const { unit, time, values } = own;
      const command = !isMeasuring(bench, name);
      const held = command && isLoggedOnChange({ series: own });
      channels.push({ name, role: survey.roleOf(name), unit, time, values, recorded: true, command, held });
    } else {
      const computed = survey.sensor(name);
      if (computed) derive(name, computed.unit, computed.series);
    }
  }
  const isSpeed = ({ role }: ShownChannel) => role === 'speed';
  const [motion, deltaP] = [survey.motion(), survey.sensor('pressure_out') && survey.deltaP()];
  const unit = motion?.rotary ? 'rad/s' : 'm/s';
  if (motion && !channels.some((one) => isSpeed(one) && one.unit === unit)) derive('speed', unit, speedOf(motion));
  if (deltaP && !channels.some(({ name }) => name === 'delta_p')) derive('delta_p', 'Pa', deltaP.series);

  const rank = (one: ShownChannel) => (isSpeed(one) ? 0 : one.command ? 2 : 1);
  const { start, end } = spanOf(recording);
  return {
    from_s: start,
    to_s: end,
    markable: MARKED_KINDS.filter((kind) => test.spec.kinds.includes(kind)),
    curves: channels.sort((a, b) => rank(a) - rank(b)),
  };
}

/** The phases and commands of all that a result judged. Today's method cannot say how an older one read them. */
export function wholeReadingOf(recording: Recording, bench: Bench, result: Result): Reading | undefined {
  if (result.method !== METHOD_VERSION) return undefined;
  const survey = surveyOf(recording, prepareTest(bench, result), result.marks);
  return readingOf(survey, result, survey.span);
}

function sampleAt({ time, values, held }: ShownChannel, at: number) {
  const next = lowerBound(time, at);
  if (held) {
    const last = time[next] === at ? next : next - 1;
    return last < 0 ? null : { at_s: time[last], value: values[last] };
  }
  const i = next === time.length || (next > 0 && at - time[next - 1] < time[next] - at) ? next - 1 : next;
  return Math.abs(time[i] - at) <= REACH * periodOf(time) ? { at_s: time[i], value: values[i] } : null;
}

/** What two cursors read of a channel: true samples, never a thinned curve's or a line's between two. */
export function underCursors(channel: ShownChannel, a: number, b: number) {
  const { values } = slice(channel, Math.min(a, b), Math.max(a, b));
  const n = values.length;
  const mean = values.reduce((sum, value) => sum + value, 0) / n;
  return { a: sampleAt(channel, a), b: sampleAt(channel, b), between: n > 0 ? { n, ...extremes(values), mean } : null };
}
