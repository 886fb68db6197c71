// Where the rig moves, and where it is at rest: what the sensor's noise and resolution cannot tell from zero.
import { type Series, slice } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import { clamp, lastOf, mean, type Span } from '../signal/series.js';

/** From the last sample at rest to the first at rest again, in one direction. */
export interface Moving extends Span {
  readonly direction: 1 | -1;
  /** False where the recording began, or ended, in motion. */
  readonly fromRest: boolean;
  readonly toRest: boolean;
}

/** In sigmas of one sample: what one sample alone shows to be motion, what the mean of a few does, and a movement's top. */
const SIGMAS = { sample: 4.5, mean: 2, top: 10 };
/** That mean reaches this many samples each way. */
const MEAN_REACH = 4;
/** Noise alone does not keep that mean up for this many samples. */
const SUSTAINED = 30;
/** Below this share of its own top speed a movement has died away, though a fine sensor may follow it for ever. */
export const DIED_AWAY = 0.005;
/** It must stay so for this share of the time that it has run, since a dip is no rest. */
const STAYS_DOWN = 0.1;

/** The way that each sample moves: 1, -1, or 0 at rest. */
function waysOf(values: Float64Array, { sigma, quantum }: Noise, standstill: number): Int8Array {
  const ways = new Int8Array(values.length);
  const alone = Math.max(SIGMAS.sample * sigma, standstill);
  // A sensor in coarse steps flickers at rest, but does not stay a whole step from zero.
  const together = Math.max(sigma < quantum ? 0.8 * quantum : SIGMAS.mean * sigma, standstill);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value > alone || value < -alone) {
      ways[i] = value > 0 ? 1 : -1;
      continue;
    }
    if (value === 0 || standstill > alone / 2) continue;
    // Fast samples are held down, or they would carry the mean past a standstill.
    const [first, end] = [Math.max(0, i - MEAN_REACH), Math.min(values.length, i + MEAN_REACH + 1)];
    let sum = 0;
    for (let k = first; k < end; k++) sum += clamp(values[k], -alone, alone);
    if (Math.abs(sum) > together * (end - first)) ways[i] = sum > 0 ? 1 : -1;
  }
  return ways;
}

interface Ending {
  /** The first sample at rest, and the top speed until then. */
  readonly end: number;
  readonly top: number;
  readonly by: 'noise' | 'fading' | 'turning';
}

function endingOf({ time, values }: Series, ways: Int8Array, start: number, sigma: number): Ending {
  const way = ways[start];
  let [top, down, end] = [0, -1, start];
  for (; ways[end] === way; end++) {
    const speed = way * values[end];
    if (speed > top) top = speed;
    if (speed > 0.1 * top) {
      down = -1;
      continue;
    }
    // A sensor blind to direction shows a rebound as a V, whose point may fall between samples.
    const [before, after] = [way * values[end - 1], way * values[end + 1]];
    const fall = (way * values[end - 3] - before) / 2;
    const turnsUp = after > speed && before > speed && way * values[end + 2] - speed > fall / 2;
    if (turnsUp && speed < 0.7 * fall && fall > 4 * sigma) return { end, top, by: 'turning' };
    if (speed >= DIED_AWAY * top + (down < 0 ? 0 : SIGMAS.sample * sigma)) down = -1;
    else if (down < 0) down = end;
    else if (time[end] - time[down] > STAYS_DOWN * (time[down] - time[start])) return { end: down, top, by: 'fading' };
  }
  return down >= 0 && end === values.length ? { end: down, top, by: 'fading' } : { end, top, by: 'noise' };
}

/** Whether the brief pause between two movements is, on the whole, clearly above zero. */
function onlyDips({ values }: Series, direction: number, sigma: number): boolean {
  const brief = values.length >= MEAN_REACH && values.length < 3 * SUSTAINED;
  return brief && direction * mean(values) > (SIGMAS.sample * sigma) / Math.sqrt(values.length) + sigma / 2;
}

/** `sigma` is the noise at rest, and `standstill` a speed that the procedure counts as rest. */
export function movingBySpeed(speed: Series, { sigma, quantum }: Noise, standstill: number): Moving[] {
  const { time, values } = speed;
  const ways = waysOf(values, { sigma, quantum }, standstill);
  const least = Math.max(SIGMAS.top * sigma, 2.5 * quantum);
  const found: Moving[] = [];
  for (let i = 0, floor = 0, lostInNoise = false; i < values.length; i++) {
    // What is left of a movement that died away is rest, until the sensor shows zero or a new movement.
    if (ways[i] === 0) floor = 0;
    if (Math.abs(values[i]) <= floor || ways[i] === 0) continue;
    const direction = ways[i] > 0 ? 1 : -1;
    const { end, top, by } = endingOf(speed, ways, i, sigma);
    let first = i;
    while (first < end && direction * values[first] < DIED_AWAY * top) first++;
    // A creep too faint to count alone does count where it goes on from a stop.
    const creeps =
      end - first >= SUSTAINED && time[first] - (found.at(-1)?.to ?? -Infinity) < (time[end - 1] - time[first]) / 4;
    if (top > least || creeps) {
      const [from, to] = [time[Math.max(0, first - 1)], time[Math.min(end, time.length - 1)]];
      const [last, toRest] = [found.at(-1), end < time.length];
      if (
        lostInNoise &&
        last?.direction === direction &&
        standstill === 0 &&
        onlyDips(slice(speed, last.to, from), direction, sigma)
      )
        found[found.length - 1] = { ...last, to, toRest };
      else if (to > from) found.push({ from, to, direction, fromRest: first > 0, toRest });
      lostInNoise = by === 'noise';
    }
    floor = by === 'fading' ? Math.min(2 * DIED_AWAY * top, Math.abs(values[end]) + least + DIED_AWAY * top) : 0;
    i = ways[end] === direction ? end : end - 1;
  }
  return found;
}

/** The time that a position takes to leave the band of its noise. */
interface Dwell extends Span {
  /** Signed; zero for the last, which the recording's end cuts short. */
  readonly travel: number;
}

/** A dwell this many times longer than those on both sides is a rest. Uniform slowing gives three at most. */
const LONG_DWELL = 5;
/** A movement goes through this many bands. */
const FEWEST_BANDS = 3;
/** Before its first band is crossed, and after its last, a movement may last this many dwells more. */
const UNSEEN_DWELLS = 2.5;
/** A rest lasts more periods than this. */
const FALTER = 1.5;

function dwellsOf({ time, values }: Series, band: number): Dwell[] {
  const dwells: Dwell[] = [];
  let anchor = 0;
  for (let i = 1; i < values.length; i++) {
    if (Math.abs(values[i] - values[anchor]) <= band) continue;
    // A leap out of a long dwell was made in the last interval alone.
    const leapt = i - anchor > 1 && Math.abs(values[i] - values[i - 1]) > 2 * band;
    if (leapt) dwells.push({ from: time[anchor], to: time[i - 1], travel: 0 });
    dwells.push({ from: time[leapt ? i - 1 : anchor], to: time[i], travel: values[i] - values[anchor] });
    anchor = i;
  }
  return anchor < time.length - 1 ? [...dwells, { from: time[anchor], to: lastOf(time), travel: 0 }] : dwells;
}

export function movingByPosition(
  position: Series,
  { sigma, quantum }: Noise,
  standstill: number,
  period: number,
): Moving[] {
  // The scatter of an encoder is its own rounding, and it flickers by one count at most.
  const band = sigma < quantum ? 2.5 * quantum : 8 * sigma + 1.5 * quantum;
  const dwells = dwellsOf(position, band);
  const duration = (k: number) => (dwells[k] ? dwells[k].to - dwells[k].from : 0);
  const speed = (k: number) => (dwells[k] ? Math.max(band, Math.abs(dwells[k].travel)) / duration(k) : Infinity);
  const isLong = (k: number) =>
    LONG_DWELL * speed(k) < Math.min(Math.max(speed(k - 1), speed(k - 2)), Math.max(speed(k + 1), speed(k + 2)));
  const rests = (k: number, top: number) => speed(k) < Math.max(DIED_AWAY * top, standstill) || isLong(k);

  const found: Moving[] = [];
  for (let k = 0, floor = 0; k < dwells.length; ) {
    const direction = dwells[k].travel > 0 ? 1 : -1;
    let [first, end, top] = [k, k, 0];
    const goesOn = () => direction * dwells[end]?.travel > 0 || (dwells[end]?.travel === 0 && end > first);
    for (; goesOn() && !rests(end, Math.max(top, floor)); end++) top = Math.max(top, speed(end));
    k = Math.max(end, k + 1);
    while (first < end && rests(first, top)) first++;
    const travel = dwells.slice(first, end).reduce((sum, dwell) => sum + Math.abs(dwell.travel), 0);
    if (end < dwells.length && end === first && isLong(end)) floor = 0;
    if (travel < FEWEST_BANDS * band) continue;
    floor = rests(end, top) && !isLong(end) ? top : 0;
    const [before, after] = [first - 1, end].map((beside, side) =>
      Math.min((UNSEEN_DWELLS * band) / speed(side ? end - 1 : first), duration(beside) / 2),
    );
    const last = found.at(-1);
    const from = Math.max(dwells[first].from - before, last?.to ?? -Infinity);
    const [to, toRest] = [dwells[end - 1].to + after, end < dwells.length];
    // One late or wild reading is no standstill.
    const falters = last?.direction === direction && dwells[first].from - last.to < FALTER * period;
    if (falters) found[found.length - 1] = { ...last, to, toRest };
    else found.push({ from, to, direction, fromRest: first > 0, toRest });
  }
  return found;
}
