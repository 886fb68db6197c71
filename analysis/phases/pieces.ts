// Straight pieces through a speed, by bottom-up merging.
import type { Series } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import type { Span } from '../signal/series.js';

/** The speeds are those of its line, at its two ends. */
export interface Piece extends Span {
  readonly initial: number;
  readonly final: number;
}

export const slopeOf = ({ from, to, initial, final }: Piece): number => (final - initial) / (to - from);

/** A least-squares line through samples `first` to `end`, kept as moments so that two can be merged without them. */
interface Line {
  readonly first: number;
  readonly end: number;
  readonly time: number;
  readonly speed: number;
  readonly tt: number;
  readonly tv: number;
}

/** Merging begins from stretches of this many samples, halved until each is straight. */
const FIRST_LENGTH = 64;
/** Two lines are one if they differ by less than this chi-squared. Noise alone passes it once in 10⁵ places. */
const SIGNIFICANT = 25;
/** Or by less than this share of the speed there, which no reader of a plot would see. */
const NEGLIGIBLE = 0.002;
/** The likeliest merges are made first: those within each of these shares of the limit in turn. */
const ROUNDS = [1 / 16, 1 / 4, 1 / 2, 3 / 4, 1];

const gradient = ({ tt, tv }: Line): number => (tt > 0 ? tv / tt : 0);
const on = (line: Line, time: number): number => line.speed + gradient(line) * (time - line.time);

function straightLines({ time, values }: Series, first: number, end: number, sigma: number, lines: Line[]): void {
  const count = end - first;
  let [t, v, tt, tv, vv] = [0, 0, 0, 0, 0];
  for (let i = first; i < end; i++) {
    const x = time[i] - time[first];
    const y = values[i] - values[first];
    t += x;
    v += y;
    tt += x * x;
    tv += x * y;
    vv += y * y;
  }
  [tt, tv, vv] = [tt - (t * t) / count, tv - (t * v) / count, vv - (v * v) / count];
  if (count < 4 || vv - (tv * tv) / tt <= (count + 3 * Math.sqrt(2 * count)) * sigma ** 2) {
    lines.push({ first, end, time: time[first] + t / count, speed: values[first] + v / count, tt, tv });
    return;
  }
  const middle = first + 2 * Math.floor(count / 4);
  straightLines({ time, values }, first, middle, sigma, lines);
  straightLines({ time, values }, middle, end, sigma, lines);
}

function merged(a: Line, b: Line): Line {
  const [m, n] = [a.end - a.first, b.end - b.first];
  const [dt, dv, weight] = [b.time - a.time, b.speed - a.speed, (m * n) / (m + n)];
  return {
    first: a.first,
    end: b.end,
    time: a.time + (dt * n) / (m + n),
    speed: a.speed + (dv * n) / (m + n),
    tt: a.tt + b.tt + weight * dt * dt,
    tv: a.tv + b.tv + weight * dt * dv,
  };
}

/** How far one line is from standing for two, as a share of what is allowed. */
function misfit(time: Float64Array, a: Line, b: Line, both: Line, { sigma, quantum }: Noise): number {
  let [squares, worst] = [0, 0];
  for (const line of [a, b]) {
    squares += (line.end - line.first) * (on(both, line.time) - line.speed) ** 2;
    squares += line.tt * (gradient(both) - gradient(line)) ** 2;
    for (const at of [time[line.first], time[line.end - 1]]) {
      const allowed = NEGLIGIBLE * Math.max(Math.abs(line.speed), Math.abs(on(line, at))) + 0.75 * quantum;
      worst = Math.max(worst, Math.abs(on(both, at) - on(line, at)) / allowed || 0);
    }
  }
  return Math.min(squares / (SIGNIFICANT * sigma ** 2), worst ** 2);
}

function mergePairs(time: Float64Array, lines: readonly Line[], noise: Noise, limit: number): Line[] {
  const fewer: Line[] = [];
  for (let k = 0; k < lines.length; k++) {
    const both = k + 1 < lines.length ? merged(lines[k], lines[k + 1]) : undefined;
    if (both && misfit(time, lines[k], lines[k + 1], both, noise) <= limit) {
      fewer.push(both);
      k++;
    } else fewer.push(lines[k]);
  }
  return fewer;
}

/** Where two lines cross, if that is within a span and they meet at a clear angle: a truer corner than where merging left it. */
function meetingOf(a: Line, b: Line, near: number, { from, to }: Span): number | undefined {
  const turn = gradient(a) - gradient(b);
  const at = near + (on(b, near) - on(a, near)) / turn;
  const clear = Math.abs(turn) > Math.max(Math.abs(gradient(a)), Math.abs(gradient(b))) / 2;
  return clear && at > from && at < to && Math.abs(at - near) < Math.min(near - from, to - near) * 2 ? at : undefined;
}

/** From the first sample to the last with no hole. A step between two samples is a piece of its own. */
export function piecesOf(speed: Series, noise: Noise): Piece[] {
  const { time } = speed;
  let lines: Line[] = [];
  for (let first = 0; first < time.length; ) {
    const end = time.length - first < 1.5 * FIRST_LENGTH ? time.length : first + FIRST_LENGTH;
    straightLines(speed, first, end, noise.sigma, lines);
    first = end;
  }
  for (const limit of ROUNDS) {
    for (let count = Infinity; lines.length < count; lines = mergePairs(time, lines, noise, limit))
      count = lines.length;
  }

  const pieces: Piece[] = [];
  let from = time[0];
  for (const [k, line] of lines.entries()) {
    const [next, last, following] = [lines[k + 1], time[line.end - 1], time[line.end]];
    const meeting = next && meetingOf(line, next, last, { from: (from + last) / 2, to: next.time });
    const explained = next && 2 * Math.max(Math.abs(gradient(line)), Math.abs(gradient(next))) * (following - last);
    const jump = next && Math.abs(on(next, following) - on(line, last));
    const steps = next && meeting === undefined && jump > explained + 6 * noise.sigma + 1.5 * noise.quantum;
    const to = next && !steps ? (meeting ?? (last + following) / 2) : last;
    if (to > from) pieces.push({ from, to, initial: on(line, from), final: on(line, to) });
    if (steps) pieces.push({ from: last, to: following, initial: on(line, last), final: on(next, following) });
    from = steps ? following : to;
  }
  return pieces;
}
