/** A reading may scatter by this share of the sensor's span, as a standard deviation: averaging removes that much. */
const SCATTER_OF_SPAN = 0.01;
/** It may drift by this share, where the sensor has no stated accuracy. It is that of a common transducer. */
const DRIFT_OF_SPAN = 0.0025;
const PARTS = 4;
/** Noise alone sets the means of four parts this many standard errors apart once in several thousand times. */
const STANDARD_ERRORS = 6;
/** With nothing else to go by, a reading is moving if it varies this many times more than between neighbours. */
const TIMES_NOISE = 3;
const ROUNDING = 1e-9;

/** What is known of the sensor, in the unit of the values. */
export interface Scale {
  readonly span?: number;
  readonly accuracy?: number;
  readonly step?: number;
}

export const meanOf = (values: readonly number[]): number =>
  values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;

export function deviationOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
}

/** How far the values move and how far they may, if they are not steady. It takes at least four. */
export function unsteadiness(
  values: readonly number[],
  { span = 0, accuracy, step = 0 }: Scale,
): { by: number; allowed: number } | undefined {
  const n = values.length;
  const squares = values.slice(1).reduce((sum, value, i) => sum + (value - values[i]) ** 2, 0);
  const noise = Math.sqrt(squares / (2 * (n - 1)));
  const known = Math.max(accuracy || DRIFT_OF_SPAN * span, step);
  const least = Math.max(known * (1 + ROUNDING), ROUNDING * Math.abs(values[0]));

  const means = Array.from({ length: PARTS }, (_, i) =>
    meanOf(values.slice(Math.round((i * n) / PARTS), Math.round(((i + 1) * n) / PARTS))),
  );
  const byChance = known > 0 ? Math.min(TIMES_NOISE, STANDARD_ERRORS / Math.sqrt(n / PARTS)) : TIMES_NOISE;
  const drift = { by: Math.max(...means) - Math.min(...means), allowed: Math.max(least, byChance * noise) };
  const scatter = { by: deviationOf(values), allowed: Math.max(least, SCATTER_OF_SPAN * span || TIMES_NOISE * noise) };
  return [scatter, drift].find(({ by, allowed }) => by > allowed);
}
