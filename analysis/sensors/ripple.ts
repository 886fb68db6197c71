// Mains hum repeats in time. An eccentric wheel or coupling repeats with the travel, and grows with the speed.
import { lowerBound, part, type Series } from '../../core/run/recording.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { type Extent, lastOf, median, quantile } from '../signal/series.js';
import { spectralLines } from '../signal/spectrum.js';

const TURN = 2 * Math.PI;
const MAINS_HZ = [50, 60];
/** Each fit takes this many whole periods, so that a ramp or a corner adds little to it. */
const PERIODS = 6;
const FEWEST_SAMPLES = 24;
const PROBES = 24;
/**
 * Ripple is there all the time: in this share of the probes it stands out by so many standard errors, and explains this
 * much of what is not straight. A sinusoid takes up a little of any shape.
 */
const PRESENT = { share: 0.75, errors: 4, explains: 0.3 };
/** Its amplitude stays within this factor of the usual. An oscillation of the rig builds up or dies down. */
const EVEN_WITHIN = 1.5;
/** A larger swing, as a share of the speed, is the motion itself. */
const LARGEST = 0.06;

interface Ripple {
  /** What it repeats along: the time, or the travel. */
  readonly along: Float64Array;
  readonly growsWithSpeed: boolean;
  /** Cycles in one unit of `along`. */
  readonly frequency: number;
  /** The length of one fit, in that unit. */
  readonly width: number;
}

interface Fit {
  readonly cos: number;
  readonly sin: number;
  readonly error: number;
  /** How much of the stretch's departure from a straight line it explains. */
  readonly share: number;
}

/** The sinusoid about a straight line in the stretch around `centre`, under a Hann window. */
function fitAround(
  series: Series,
  { along, growsWithSpeed, frequency, width }: Ripple,
  centre: number,
): Fit | undefined {
  const [first, end] = [lowerBound(along, centre - width / 2), lowerBound(along, centre + width / 2)];
  if (end - first < FEWEST_SAMPLES / 2) return undefined;
  const { time, values } = series;
  const [level, slope] = fitPolynomial(series, 1, time[first], first, end).derivatives;
  let [cc, ss, cs, cy, sy, yy] = [0, 0, 0, 0, 0, 0];
  for (let i = first; i < end; i++) {
    const weight = Math.cos((Math.PI * (along[i] - centre)) / width) ** 2;
    const size = growsWithSpeed ? values[i] : 1;
    const c = size * Math.cos(TURN * frequency * along[i]);
    const s = size * Math.sin(TURN * frequency * along[i]);
    const y = values[i] - level - slope * (time[i] - time[first]);
    cc += weight * c * c;
    ss += weight * s * s;
    cs += weight * c * s;
    cy += weight * c * y;
    sy += weight * s * y;
    yy += weight * y * y;
  }
  // At half the sampling rate only one of the two can be seen.
  const ridge = 1e-3 * (cc + ss);
  const determinant = (cc + ridge) * (ss + ridge) - cs * cs;
  const [cos, sin] = [(cy * (ss + ridge) - sy * cs) / determinant, (sy * (cc + ridge) - cy * cs) / determinant];
  const left = Math.max(0, yy - cos * cy - sin * sy) / (end - first);
  return determinant > 0
    ? { cos, sin, error: Math.sqrt((3 * left) / (cc + ss)), share: (cos * cy + sin * sy) / yy }
    : undefined;
}

const sizeOf = ({ cos, sin }: Fit): number => Math.hypot(cos, sin);

function probesOf({ along, width }: Ripple): number[] {
  const room = lastOf(along) - along[0] - 1.5 * width;
  const count = Math.min(PROBES, Math.floor((2 * room) / width) + 1);
  return Array.from({ length: Math.max(0, count) }, (_, k) => along[0] + width / 2 + (room * (k + 0.5)) / count);
}

/** With its frequency corrected by how its phase slips from one fit to the next. */
function tuned(series: Series, ripple: Ripple): Ripple {
  const step = ripple.width / 2;
  const slips = probesOf(ripple).flatMap((centre) => {
    const [a, b] = [centre, centre + step].map((at) => fitAround(series, ripple, at));
    return a && b ? Math.atan2(a.sin * b.cos - a.cos * b.sin, a.cos * b.cos + a.sin * b.sin) : [];
  });
  return slips.length > 0 ? { ...ripple, frequency: ripple.frequency + median(slips) / (TURN * step) } : ripple;
}

/** Its usual amplitude; zero unless it is there throughout. */
function amplitudeOf(series: Series, ripple: Ripple): number {
  const fits = probesOf(ripple).flatMap((centre) => fitAround(series, ripple, centre) ?? []);
  const present = fits
    .filter((fit) => sizeOf(fit) > PRESENT.errors * fit.error && fit.share > PRESENT.explains)
    .map(sizeOf);
  if (present.length < Math.max(3, PRESENT.share * fits.length)) return 0;
  const usual = median(present);
  return quantile(present, 0.15) > usual / EVEN_WITHIN && quantile(present, 0.85) < usual * EVEN_WITHIN ? usual : 0;
}

/** The ripple itself, with its amplitude and phase followed from one fit to the next. */
function swingOf(series: Series, ripple: Ripple, usual: number): Float64Array {
  const { along, growsWithSpeed, frequency, width } = ripple;
  const [origin, step] = [along[0] + width / 2, width / 2];
  const count = Math.max(1, Math.floor((lastOf(along) - origin) / step));
  const fits = Array.from({ length: count }, (_, k) => fitAround(series, ripple, origin + k * step)).map((fit) => {
    const share = fit ? Math.min(1, (EVEN_WITHIN * usual) / sizeOf(fit)) : 0;
    return fit && { cos: share * fit.cos, sin: share * fit.sin };
  });
  // A fit across a step in the signal is spoilt, so each is outvoted by its neighbours.
  const [cos, sin] = (['cos', 'sin'] as const).map((term) =>
    fits.map((_, k) => median(fits.slice(Math.max(0, k - 2), k + 3).flatMap((fit) => fit?.[term] ?? [])) || 0),
  );
  return series.values.map((value, i) => {
    const place = Math.max(0, Math.min(count - 1, (along[i] - origin) / step));
    const [k, next] = [Math.floor(place), Math.ceil(place)];
    const phase = TURN * frequency * along[i];
    const swing =
      (cos[k] + (cos[next] - cos[k]) * (place - k)) * Math.cos(phase) +
      (sin[k] + (sin[next] - sin[k]) * (place - k)) * Math.sin(phase);
    return swing * (growsWithSpeed ? value : 1);
  });
}

/** Takes out the swing in each stretch of two periods, unless that stretch is smoother with it left in. */
function subtract(series: Series, ripple: Ripple, usual: number): Series {
  const { time } = series;
  const swing = swingOf(series, ripple, usual);
  const values = series.values.map((value, i) => value - swing[i]);
  const roughness = (stretch: Series) => {
    const [level, slope] = fitPolynomial(stretch, 1, stretch.time[0]).derivatives;
    return stretch.values.reduce(
      (sum, value, i) => sum + (value - level - slope * (stretch.time[i] - stretch.time[0])) ** 2,
      0,
    );
  };
  for (let first = 0; first < time.length; ) {
    const end = Math.max(first + 1, lowerBound(ripple.along, ripple.along[first] + (2 * ripple.width) / PERIODS));
    const rougher =
      end - first > 2 && roughness(part({ time, values }, first, end)) > 1.5 * roughness(part(series, first, end));
    if (rougher) values.set(series.values.subarray(first, end), first);
    first = end;
  }
  return { time, values };
}

function inTime({ time }: Series, frequency: number, period: number): Ripple {
  // Sampling folds a frequency down, and whole periods of the folded one are what a fit needs.
  const folded = Math.abs(frequency - Math.round(frequency * period) / period);
  return { along: time, growsWithSpeed: false, frequency, width: Math.max(PERIODS / folded, FEWEST_SAMPLES * period) };
}

function travelOf({ time, values }: Series): Float64Array {
  const travel = new Float64Array(time.length);
  for (let i = 1; i < time.length; i++)
    travel[i] = travel[i - 1] + (Math.abs(values[i] + values[i - 1]) / 2) * (time[i] - time[i - 1]);
  return travel;
}

function ripplesOfSpeed(series: Series, period: number, top: number, angular: boolean): Ripple[] {
  const lines = spectralLines(series).slice(0, 2);
  const along = lines.length > 0 || angular ? travelOf(series) : series.time;
  const inTravel = (frequency: number, speed: number) => {
    const width = Math.max(PERIODS / frequency, FEWEST_SAMPLES * period * speed);
    return { along, growsWithSpeed: true, frequency, width };
  };
  const found = lines.flatMap(({ frequency, level }) => [
    inTravel(frequency / Math.abs(level), Math.abs(level)),
    inTime(series, frequency, period),
  ]);
  const onceATurn = angular && top * period < Math.PI ? [inTravel(1 / TURN, top)] : [];
  return [...onceATurn, ...found.map((ripple) => tuned(series, ripple))];
}

/**
 * Fits ripple over whole periods and takes it out. A pressure's own ripple is real and adds to its peak, so only a
 * speed loses more than mains hum. `amplitude` is the most that was taken from a reading.
 */
export function removeRipple(series: Series, { min, max }: Extent, period: number, speedUnit?: string) {
  const [top, isSpeed] = [Math.max(max, -min), speedUnit !== undefined];
  const mains = MAINS_HZ.filter((hz) => hz * period < 2).map((hz) => inTime(series, hz, period));
  const others = isSpeed ? ripplesOfSpeed(series, period, top, speedUnit === 'rad/s') : [];
  let [smooth, amplitude] = [series, 0];
  for (const ripple of [...mains, ...others]) {
    const usual = amplitudeOf(smooth, ripple);
    const size = usual * (ripple.growsWithSpeed ? top : 1);
    if (size === 0 || (size > LARGEST * top && !mains.includes(ripple))) continue;
    smooth = subtract(smooth, ripple, usual);
    amplitude += size;
  }
  return { series: smooth, amplitude };
}
