import { part, type Series } from '../../core/run/recording.js';
import { fitPolynomial } from './polynomial.js';
import { blockMeans, median } from './series.js';

/** A frequency that stands out in one stretch of a signal. */
export interface SpectralLine {
  readonly frequency: number;
  /** The signal's level in that stretch. */
  readonly level: number;
  /** Its power over that of the frequencies around it. */
  readonly prominence: number;
}

const POINTS = 128;
/** Fewer cycles than this in a stretch cannot be told from its shape. */
const LOWEST_BIN = 5;
const STRETCHES = 8;
/** Each point is the mean of so many samples, for ripple that is slow beside the sampling. */
const SCALES = [1, 2, 4, 8, 16];
/** Noise alone gives one bin in 10¹² this much. */
const LEAST_PROMINENCE = 40;

const wave = (shape: (angle: number) => number) =>
  Float64Array.from({ length: POINTS }, (_, i) => shape((2 * Math.PI * i) / POINTS));
const [COS, SIN] = [wave(Math.cos), wave(Math.sin)];

function strongestLine(stretch: Series): SpectralLine | undefined {
  const { time, values } = stretch;
  const centre = time[POINTS / 2];
  const [level, slope, bend] = fitPolynomial(stretch, 2, centre).derivatives;
  const left = values.map((value, i) => {
    const t = time[i] - centre;
    return (value - level - slope * t - (bend * t * t) / 2) * (1 - COS[i]);
  });
  const power = new Float64Array(POINTS / 2).map((_, bin) => {
    let [c, s] = [0, 0];
    for (let i = 0; i < POINTS; i++) {
      c += left[i] * COS[(bin * i) % POINTS];
      s += left[i] * SIN[(bin * i) % POINTS];
    }
    return c * c + s * s;
  });
  let top = LOWEST_BIN;
  for (let bin = top; bin < power.length - 1; bin++) if (power[bin] > power[top]) top = bin;
  // A corner's power falls off steadily with frequency, so a line must also stand above the bins below it.
  const prominence = power[top] / Math.max(median(power), power[top - 3]);
  if (!(prominence > LEAST_PROMINENCE)) return undefined;
  const [below, at, above] = [top - 1, top, top + 1].map((bin) => Math.log(power[bin]));
  const bin = top + (below - above) / (2 * (below - 2 * at + above));
  return { frequency: (bin * (POINTS - 1)) / POINTS / (time[POINTS - 1] - time[0]), level, prominence };
}

/** The strongest line in each of a few stretches spread over the signal, the most prominent first. */
export function spectralLines(series: Series): SpectralLine[] {
  const lines = SCALES.flatMap((scale) => {
    const length = scale * POINTS;
    const count = Math.min(STRETCHES, Math.floor(series.time.length / length));
    return Array.from({ length: count }, (_, k) => {
      const first = Math.floor((k * (series.time.length - length)) / Math.max(1, count - 1));
      return strongestLine(blockMeans(part(series, first, first + length), scale)) ?? [];
    }).flat();
  });
  return lines.sort((a, b) => b.prominence - a.prominence);
}
