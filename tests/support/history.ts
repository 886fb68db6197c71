import { seededRandom } from '../../fixtures/simulators/random.js';

/** A cart: it reaches `top` in 4 s, holds it, and brakes evenly to rest in 5 s. */
export interface Trip {
  /** Seconds after the history's start. */
  at: number;
  top: number;
  cruise?: number;
}

export const BRAKING_S = 5;
/** v·t/2, for an even deceleration. */
export const brakingDistance = ({ top }: Trip) => (top * BRAKING_S) / 2;
export const brakesAt = ({ at, cruise = 6 }: Trip) => at + 4 + cruise;

export function speedAt(trips: Trip[], time: number): number {
  const shares = trips.map((trip) => {
    const share = Math.min((time - trip.at) / 4, 1, 1 - (time - brakesAt(trip)) / BRAKING_S);
    return trip.top * Math.max(0, share);
  });
  return Math.max(0, ...shares);
}

export const brakeAt = (trips: Trip[], time: number): boolean =>
  trips.some((trip) => time >= brakesAt(trip) && time < brakesAt(trip) + BRAKING_S + 1);

export const timesIn = (from: number, to: number, rate: number): number[] =>
  Array.from({ length: Math.round((to - from) * rate) }, (_, i) => from + i / rate);

export function noiseOf(seed: number, sigma: number): () => number {
  const random = seededRandom(seed, 'history');
  return () => sigma * random.normal();
}

/** One trip as a logger would save it. */
export const tripCsv = (top: number): string =>
  `time (s),speed (m/s)\n${timesIn(0, 20, 50)
    .map((time) => `${time},${speedAt([{ at: 2, top }], time)}\n`)
    .join('')}`;
