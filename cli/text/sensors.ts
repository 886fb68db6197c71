import { fromSi, parseUnit } from '../../core/units.js';
import type { Calibrating, Zeroing } from '../../dashboards/console/api/sensors.js';
import { table } from '../output.js';

const figure = (value: number, unit: string, digits = 6) => `${Number(value.toPrecision(digits))} ${unit}`.trim();
const size = (si: number | null, unit: string) =>
  si === null ? '–' : figure(Number((si / parseUnit(unit).factor).toFixed(9)), unit, 4);
const level = (si: number, unit: string) => figure(Number(fromSi(si, parseUnit(unit)).toFixed(9)), unit);

export const notTakenUp = (channel: string): string =>
  `warning: the source of ${channel} has not taken up the change; copy the bench file to its agent's PC`;

export function zeroingText({ bench, at, by, channels }: Zeroing): string {
  const rows = channels.map(({ channel, bench_unit, tare, change, sd, samples }) => [
    channel,
    ...[tare, change, sd].map((si) => size(si, bench_unit)),
    String(samples),
  ]);
  return `Zeroed on ${bench} at ${at}${by ? ` by ${by}` : ''}.\n${table([['channel', 'tare', 'change', 'scatter', 'samples'], ...rows])}`;
}

export function calibrationText({ channel, bench_unit: unit, raw_unit, points, line }: Calibrating): string {
  if (points.length === 0) return `${channel} has no points.`;
  const rows = points.map(({ reference, reading, sd, residual, beyond_accuracy }, i) => [
    String(i + 1),
    level(reference, unit),
    figure(reading, raw_unit),
    figure(sd, raw_unit, 2),
    size(residual, unit) + (beyond_accuracy ? ', beyond its accuracy' : ''),
  ]);
  const listed = table([['point', 'reference', 'reading', 'scatter', 'residual'], ...rows]);
  if (!line) return listed;
  const scale = figure(line.scale / parseUnit(unit).factor, unit);
  const two = points.length === 2 ? '\nA line always fits two points. A third would test it.' : '';
  return `${listed}\n${channel} = ${level(line.offset, unit)} + ${scale} × reading${two}`;
}
