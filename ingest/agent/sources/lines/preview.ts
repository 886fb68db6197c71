import type { Bench } from '../../../../core/bench/bench.js';
import { InputError } from '../../../../core/errors.js';
import { looksLikeTime, parseNumber } from '../../../files/cells.js';
import { looksLikeUnit } from '../../../files/columns/headings.js';
import { type Meaning, Names } from './names.js';
import { type Field, separatorOf, splitCells, splitJson, splitPairs } from './syntax.js';

const KEPT_LINES = 8;
const KEPT_CHARACTERS = 2000;
export const MOST_COLUMNS_SHOWN = 64;

/** What a device has sent, whether or not it could be read. */
export interface HeardLines {
  /** The first since the port was opened, among which a header is. */
  readonly first: readonly string[];
  readonly last: readonly string[];
}

export function withLines({ first, last }: HeardLines, lines: readonly (string | null)[]): HeardLines {
  const kept = (some: readonly (string | null)[]) =>
    some.flatMap((line) => (line?.trim() ? line.slice(0, KEPT_CHARACTERS) : []));
  return {
    first: first.length < KEPT_LINES ? [...first, ...kept(lines)].slice(0, KEPT_LINES) : first,
    last: [...last, ...kept(lines.slice(-KEPT_LINES))].slice(-KEPT_LINES),
  };
}

export interface ColumnPreview {
  /** What the device calls it, if anything. */
  readonly name: string | null;
  readonly value: string;
  /** What it is recorded as: a channel, `time`, or null for nothing. */
  readonly channel: string | null;
  /** The unit that is stated for it. Null: the bench file's. */
  readonly unit: string | null;
}

export interface Preview {
  /** Each line names its values, so their order means nothing. */
  readonly named: boolean;
  readonly columns: readonly ColumnPreview[];
}

const isValue = (cell: string): boolean => parseNumber(cell) !== undefined || looksLikeTime(cell);
const cellsOf = (line: string): string[] => splitCells(line, separatorOf(line));
const unitIn = (heading = ''): string | undefined => /[[(]\s*([^\])]+?)\s*[\])]\s*$/.exec(heading)?.[1];

function fieldsOf(line: string): Field[] | undefined {
  if (line.startsWith('{')) return splitJson(line);
  return /^[\d+.#-]/.test(line) ? undefined : splitPairs(line);
}

/** With any row of units below it joined on. */
function headerOf({ first, last }: HeardLines, width: number): string[] {
  const rows = [...first, ...last].map((line) => cellsOf(line.replace(/^#+\s*/, '')));
  const isWords = (cells: string[] = []) => cells.length === width && !cells.some(isValue);
  const at = rows.findLastIndex((cells, i) => isWords(cells) && !(isWords(rows[i - 1]) && cells.every(looksLikeUnit)));
  const units = at >= 0 && isWords(rows[at + 1]) ? rows[at + 1] : [];
  return (rows[at] ?? []).map((name, i) => (units[i] ? `${name} [${units[i].replace(/^[[(]|[\])]$/g, '')}]` : name));
}

/** The columns of a serial device's latest line, and what the bench file and `map` make of each. */
export function previewOf(heard: HeardLines, bench: Bench, map: readonly string[] = []): Preview {
  const lines = heard.last.map((line) => line.trim()).filter((line) => !line.startsWith('#'));
  const line = lines.findLast((one) => fieldsOf(one) ?? cellsOf(one).some(isValue));
  if (line === undefined) return { named: false, columns: [] };
  const named = fieldsOf(line) !== undefined;
  const cells = cellsOf(line);
  const header = headerOf(heard, cells.length);
  // A device may spread its values over several lines.
  const fields: readonly Field[] = named
    ? [...new Map(lines.flatMap((one) => fieldsOf(one) ?? []))].sort(([a], [b]) => a.localeCompare(b))
    : cells.map((cell, i) => [header[i] ?? '', cell]);
  const listed = named ? undefined : bench.sources?.serial?.columns;
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const names = attempt(() => new Names(bench, map));
  const columns = fields.slice(0, MOST_COLUMNS_SHOWN).map(([name, value], i): ColumnPreview => {
    const heading = { number: named ? 0 : i + 1, header: listed ? (listed[i] ?? '') : name, numeric: true };
    const meaning = attempt(() => names?.resolve(heading));
    const channel = meaning ? (meaning.kind === 'time' ? 'time' : meaning.target.channel) : null;
    const mapped = names?.map.find((entry) => entry.channel === channel)?.unit;
    const unit =
      mapped ?? unitIn(heading.header) ?? impliedUnit(meaning, heading.header) ?? (meaning ? null : unitIn(name));
    return { name: name || null, value, channel, unit: unit ?? null };
  });
  return { named, columns };
}

/** `millis` and `pressure_psi` state a unit with no brackets, and assigning the column anew must not lose it. */
function impliedUnit(meaning: Meaning | undefined, header: string): string | undefined {
  if (meaning?.kind === 'time') return meaning.unit?.symbol;
  return meaning && meaning.scale(1) !== 1 ? header.split(/[_ ]/).at(-1) : undefined;
}
