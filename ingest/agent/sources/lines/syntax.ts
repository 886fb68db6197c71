import { Cursor } from '../../../files/formats/csv/cursor.js';
import { parseDeviceJson } from '../../../protocol/device-json.js';

/** In order of preference: a comma comes last because it may be a decimal sign. */
const SEPARATORS = ['\t', ';', '|', ','];

export type Field = readonly [name: string, cell: string];

/** A space stands for any run of blanks. */
export const separatorOf = (line: string): string => SEPARATORS.find((sign) => line.includes(sign)) ?? ' ';

export function splitCells(line: string, separator: string): string[] {
  if (separator === ' ') return line.trim().split(/\s+(?![\s[(])/);
  return line.includes('"') ? new Cursor(line, separator).row() : line.split(separator).map((cell) => cell.trim());
}

const PAIR = /([^\s\d=:,;][^\s=:,;[(]*(?: ?[[(][^\])]*[\])])?) *[=:] *([^\s,;]+(?:,\d+(?![^\s,;]))?)[\s,;]*/gy;

/** `speed=12 torque:3`. Undefined unless the whole line is such pairs. */
export function splitPairs(line: string): Field[] | undefined {
  const matches = [...line.matchAll(PAIR)];
  const length = matches.reduce((sum, [whole]) => sum + whole.length, 0);
  return length === line.length ? matches.map(([, name, cell]) => [name, cell]) : undefined;
}

/** Undefined for broken JSON. */
export function splitJson(line: string): Field[] | undefined {
  try {
    const members = Object.entries(parseDeviceJson(line) as Record<string, unknown>);
    return members.map(([name, value]) => [name, value && typeof value === 'object' ? '{…}' : String(value)]);
  } catch {
    return undefined;
  }
}
