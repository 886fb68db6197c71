import { MAX_CALIBRATION_POINTS } from '../../core/bench/adjustment-schema.js';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import { fromSi, parseQuantity, siSymbol, type Unit } from '../../core/units.js';
import type * as Api from '../../dashboards/console/api/sensors.js';
import { average, curveOf, rawUnitOf, restingBench, sensorOf } from './averaging.js';
import type { LiveBench } from './listening.js';
import { readPoints, type TakenPoint, writePoints } from './points.js';
import { refuse } from './refusals.js';
import { amount, now, oneLine, rounded, saveAdjustment, whoIs } from './saving.js';
import { meanOf } from './steadiness.js';

/** Readings closer than this many of their standard deviations are one reading: the load was not changed. */
const DISTINCT_SD = 3;

/** By least squares. Null unless both the references and the readings differ. */
function lineThrough(points: readonly TakenPoint[]): Api.Calibrating['line'] {
  const [x, y] = [points.map(({ reading }) => reading), points.map(({ reference }) => reference)];
  const scatter = Math.max(0, ...points.map(({ sd }) => sd));
  if (new Set(y).size < 2 || Math.max(...x) - Math.min(...x) <= DISTINCT_SD * scatter) return null;
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  const products = x.reduce((sum, one, i) => sum + (one - meanX) * (y[i] - meanY), 0);
  const scale = products / x.reduce((sum, one) => sum + (one - meanX) ** 2, 0);
  return scale === 0 ? null : { scale, offset: meanY - scale * meanX };
}

/** The points taken so far, with the line through them and each one's residual. */
export function calibrationOf(data: string, bench: Bench, channel: string): Api.Calibrating {
  const { unit, accuracy } = sensorOf(bench, channel);
  const taken = readPoints(data, bench, channel);
  const line = lineThrough(taken);
  const points = taken.map((point) => {
    const residual = line && line.offset + line.scale * point.reading - point.reference;
    const level = Math.abs(point.reference - unit.offset);
    const limit = accuracy ? accuracy.absolute + accuracy.ofReading * level : 0;
    // An accuracy that is only a share of the reading says nothing at zero.
    return { ...point, residual, beyond_accuracy: limit > 0 && Math.abs(residual ?? 0) > limit };
  });
  const curve = curveOf(bench, channel);
  return {
    channel,
    unit: siSymbol(unit),
    bench_unit: unit.symbol,
    raw_unit: rawUnitOf(bench, channel).symbol,
    points,
    line,
    replaces_curve: curve.type === 'table' || (curve.type === 'polynomial' && curve.coefficients.length > 2),
  };
}

function referenceOf(text: string, unit: Unit): number {
  try {
    return parseQuantity(text, unit.symbol).value;
  } catch (error) {
    throw refuse.reference(messageOf(error), unit.symbol);
  }
}

/** Averages the channel while the reference shows a known value. */
export async function takePoint(live: LiveBench, request: Api.PointRequest): Promise<Api.Calibrating> {
  const { channel, seconds } = request;
  const bench = await restingBench(live);
  const reference = referenceOf(request.reference, sensorOf(bench, channel).unit);
  if (curveOf(bench, channel).type === 'encoder') throw refuse.encoder(channel);
  const [{ raw }] = await average(live, bench, [channel], seconds);
  const points = readPoints(live.data, bench, channel);
  if (points.length >= MAX_CALIBRATION_POINTS) throw refuse.manyPoints(MAX_CALIBRATION_POINTS);
  writePoints(live.data, bench, channel, [...points, { at: now(), reading: raw.mean, sd: raw.sd, reference }]);
  return calibrationOf(live.data, bench, channel);
}

/** One point, counted from 1, or all. */
export function discardPoints(data: string, bench: Bench, { channel, point }: Api.DiscardRequest): Api.Calibrating {
  const points = point === undefined ? [] : readPoints(data, bench, channel);
  if (point !== undefined && !points[point - 1]) throw refuse.noPoint(point);
  writePoints(data, bench, channel, points.toSpliced((point ?? 1) - 1, 1));
  return calibrationOf(data, bench, channel);
}

/** Makes the line the channel's conversion. It has a zero of its own, so any tare goes. */
export async function saveCalibration(live: LiveBench, request: Api.CalibrateRequest): Promise<Api.Calibrated> {
  const { channel } = request;
  const who = whoIs(request.by);
  const against = oneLine(request.against, { en: 'the reference instrument', es: 'el patrón' });
  const bench = await restingBench(live);
  const calibration = calibrationOf(live.data, bench, channel);
  const { line, points } = calibration;
  const [{ unit }, raw, curve] = [sensorOf(bench, channel), rawUnitOf(bench, channel), curveOf(bench, channel)];
  if (curve.type === 'encoder') throw refuse.encoder(channel);
  if (!line) throw refuse.fewPoints(channel);
  if (points.some(({ beyond_accuracy }) => beyond_accuracy)) throw refuse.offLine(channel);
  const written = (si: number) => amount(fromSi(si, unit), unit);
  const valueAt = (reading: number) => written(line.offset + line.scale * reading);
  const at = now();
  const behind = await saveAdjustment(live, bench, [channel], (entry) => {
    // A loop stays one, so that a broken wire is still told from a reading.
    if (curve.type === 'loop') entry.amend({ span: [valueAt(curve.at4[0]), valueAt(curve.at20[0])], tare: undefined });
    else {
      const scale = rounded(line.scale / unit.factor);
      entry.convertBy({ type: 'linear', raw_unit: raw.symbol || '1', scale, offset: valueAt(0) });
    }
    entry.delete('zeroed');
    const pairs = points.map(({ reading, reference }) => [amount(reading, raw), written(reference)]);
    entry.set('calibrated', { at, ...who, against, points: pairs });
  });
  writePoints(live.data, bench, channel, []);
  return { ...calibration, at, by: who.by ?? null, against, taken_up: behind.length === 0 };
}
