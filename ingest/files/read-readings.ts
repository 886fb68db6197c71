import { InputError, messageOf } from '../../core/errors.js';
import type { Readings, ReadingsColumn } from '../../core/run/readings.js';
import type { OwnTerms } from '../../core/run/result.js';
import { checkDimension, parseUnit, siSymbol, toSi, type Unit } from '../../core/units.js';
import { LANGUAGES } from '../../core/wording/language.js';
import { termLabel } from '../../core/wording/terms.js';
import { nameKey, splitHeading } from './columns/headings.js';
import { listColumns, parseMapFlag } from './columns/map-flags.js';
import type { Mapping } from './columns/mapping.js';
import { openTable } from './formats/index.js';
import type { ReadOptions } from './options.js';
import { describeColumn, errorAt, type Heading, type TableFile } from './table.js';

const MAX_READINGS = 10_000;

export interface ReadingsOptions extends ReadOptions {
  /** The metrics that a column may hold, each with the SI units it may convert to. */
  readonly metrics: ReadonlyMap<string, readonly string[]>;
  /** The bench file's own labels. */
  readonly terms?: OwnTerms;
}

interface Match {
  readonly channel: string;
  readonly heading: Heading;
  readonly unit: string | undefined;
  readonly byFlag: boolean;
}

/** A header may be a metric's name, or its label in any language. */
function matchMetrics(file: TableFile, { metrics, terms, map = [] }: ReadingsOptions): Match[] {
  const names = [...metrics.keys()];
  const byKey = new Map([
    ...[undefined, terms].flatMap((own) =>
      names.flatMap((name) => LANGUAGES.map((language) => [nameKey(termLabel(name, language, own)), name] as const)),
    ),
    ...names.map((name) => [nameKey(name), name] as const),
  ]);
  const flags = map.map((flag) => parseMapFlag(file, flag));
  const flagged = flags.flatMap(({ channel, heading, unit }) => {
    if (!metrics.has(channel)) throw new InputError(`--map ${channel}: the metrics here are ${names.join(', ')}`);
    return heading ? [{ channel, heading, unit: unit ?? splitHeading(heading).unit, byFlag: true }] : [];
  });
  const named = file.headings.flatMap((heading) => {
    const { name, unit } = splitHeading(heading, (candidate) => byKey.has(nameKey(candidate)));
    const channel = byKey.get(nameKey(name));
    const taken = flags.some((flag) => flag.channel === channel || flag.heading === heading);
    return channel && !taken ? [{ channel, heading, unit, byFlag: false }] : [];
  });
  const matches = [...flagged, ...named].sort((a, b) => a.heading.number - b.heading.number);
  if (matches.length === 0) {
    const problem = `no column is a metric; ${listColumns(file)}. Head them like "braking_time [s]" with any of ${names.join(', ')}`;
    throw errorAt(file.path, file.headerLine, null, problem);
  }
  for (const match of matches) {
    const first = matches.find(({ channel }) => channel === match.channel) ?? match;
    const problem = `${describeColumn(first.heading)} is ${match.channel} too; choose one with --map`;
    if (first !== match) throw errorAt(file.path, file.headerLine, match.heading, problem);
  }
  return matches;
}

function unitOf(file: TableFile, { channel, heading, unit }: Match, allowed: readonly string[]): Unit {
  try {
    const parsed = parseUnit(unit ?? '');
    checkDimension(parsed, allowed, channel);
    // A rise of 40 °C is 40 K.
    return allowed[0] === 'ΔK' ? { ...parsed, offset: 0 } : parsed;
  } catch (error) {
    throw errorAt(file.path, file.headerLine, heading, messageOf(error));
  }
}

export async function readReadings(
  path: string,
  options: ReadingsOptions,
): Promise<{ readings: Readings; mapping: Mapping }> {
  const file = await openTable(path, { ...options, readings: true });
  const matches = matchMetrics(file, options);
  const units = matches.map((match) => unitOf(file, match, options.metrics.get(match.channel) ?? []));
  const { columns, lines, findings } = await file.read(
    matches.map(({ heading }, k) => ({ heading, kind: 'number', unit: units[k] })),
  );
  if (lines.length > MAX_READINGS) {
    throw errorAt(
      path,
      null,
      null,
      `more than the limit of ${MAX_READINGS} rows of readings; if it is a recording, leave out --readings`,
    );
  }
  const rows = [...lines.keys()].filter((row) => columns.some(({ values }) => !Number.isNaN(values[row])));
  const read = matches.map(({ channel }, k): [string, ReadingsColumn] => {
    const values = rows
      .map((row) => columns[k].values[row])
      .map((cell) => (Number.isNaN(cell) ? null : toSi(cell, units[k])));
    return [channel, { unit: siSymbol(units[k]), givenUnit: units[k].symbol, values }];
  });
  return {
    // A row that was left out is an event that nobody judged.
    readings: {
      startUs: null,
      columns: new Map(read),
      findings: findings.map((one) => ({ ...one, effect: 'inconclusive' })),
    },
    mapping: {
      columns: matches.map((match, k) => ({ ...match, unit: units[k].symbol })),
      notes: file.notes,
      ignored: file.headings.filter(
        (heading) => heading.header !== '' && !matches.some((match) => match.heading === heading),
      ),
    },
  };
}
