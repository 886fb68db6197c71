// Recordings drawn as straight lines, whose times and distances can be worked out by hand.
import { seededRandom } from '../../fixtures/simulators/random.js';
import { recordingOf } from './motion-law.js';

type Corners = [time: number, speed: number][];

export const SPEED = 'speed: { unit: m/s, accuracy: 0.1 % of reading }';
/** A start from 2 s to 20 m/s at 6 s, and a stop of 50 m from 12 s to 17 s. */
// biome-ignore format: one corner to a pair
export const TRAPEZIUM: Corners = [[0, 0], [2, 0], [6, 20], [12, 20], [17, 0], [22, 0]];

export const polyline = (corners: Corners) => (t: number) => {
  const k = Math.max(
    1,
    corners.findIndex(([time]) => time >= t),
  );
  const [[t0, v0], [t1, v1]] = [corners[k - 1], corners[k]];
  return v0 + ((v1 - v0) * (t - t0)) / (t1 - t0);
};

export const during =
  (...spans: [number, number][]) =>
  (t: number) =>
    Number(spans.some(([from, to]) => t >= from && t < to));

export function sketched(at: (t: number) => number, duration: number, { rate = 100, noise = 0, unit = '' }) {
  const random = seededRandom(1, `sketch ${unit}`);
  const time = new Float64Array(Math.floor(duration * rate)).map((_, i) => i / rate);
  return { time, values: time.map((t) => at(t) + noise * random.normal()), unit, givenUnit: unit };
}

/** Each of `more` gives a channel from the time and the drawn speed. */
export function sketch(corners: Corners, more: Record<string, (t: number, speed: number) => number> = {}) {
  const speed = polyline(corners);
  const sensors = { speed: { noise: 0.01, unit: 'm/s' }, pressure_in: { noise: 1e4, unit: 'Pa' } };
  const channels = Object.entries({ speed, ...more }).map(([name, at]) => [
    name,
    sketched((t) => at(t, speed(t)), corners.at(-1)[0], sensors[name] ?? {}),
  ]);
  return recordingOf(Object.fromEntries(channels));
}
