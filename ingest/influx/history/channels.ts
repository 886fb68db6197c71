import { allowedUnits, type Bench, declaredUnit } from '../../../core/bench/bench.js';
import { isCommand } from '../../../core/bench/channels.js';
import { rawName } from '../../../core/bench/conversion.js';
import { deltaPBench } from '../../../core/bench/delta-p.js';
import { InputError, messageOf, quote } from '../../../core/errors.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import { sampleField } from '../../../core/site/influx-schema.js';
import { checkDimension, findUnit, parseUnit, type Unit } from '../../../core/units.js';
import { refuseComputed } from '../../computed/refusal.js';
import { channelsByKey, ownName, TIME } from '../../files/columns/channel-names.js';
import { nameKey, waysToRead } from '../../files/columns/headings.js';
import { misspeltColumns } from '../../files/columns/near-names.js';
import { ANY, escaped, type HistoryMapping, type Place } from './mapping.js';
import type { Column, HistorySource, Range, Tags } from './source.js';

export interface MappedSeries extends Column {
  readonly channel: string;
  readonly unit: Unit;
}

export interface HistoryChannels {
  readonly series: readonly MappedSeries[];
  /** Fields of the chosen measurement that became no channel. */
  readonly ignored: readonly string[];
  /** They hold for every run that is read from these series. */
  readonly findings: readonly Finding[];
  /** benchcert wrote it. */
  readonly ownSchema: boolean;
}

export interface Search {
  readonly source: HistorySource;
  readonly bench: Bench;
  readonly mapping: HistoryMapping;
  readonly range: Range;
}

type Fields = Awaited<ReturnType<HistorySource['fields']>>;

export const OWN_MEASUREMENT = 'samples';
const LISTED = { measurements: 60, names: 25, series: 10 };

const listed = (names: readonly string[], most: number, between = ', ') =>
  [...names.slice(0, most), ...(names.length > most ? [`and ${names.length - most} more`] : [])].join(between);

/** As `--map` takes it. */
export function describeSeries({ measurement, field, tags }: Column): string {
  const pairs = Object.entries(tags).map(([tag, value]) => `,${escaped(tag)}=${escaped(value)}`);
  return `${escaped(`${measurement}.${field}`)}${pairs.join('')}`;
}

/** InfluxDB hides the values of one type behind those of another, except that integers become floats. */
function castsOf(types: readonly string[]): string[] {
  const distinct = types.includes('float') ? types.filter((type) => type !== 'integer') : types;
  return distinct.length > 1 ? [...distinct] : ['field'];
}

async function columnsOf({ source, range }: Search, fields: Fields, where: Omit<Column, 'cast'>): Promise<Column[]> {
  const tags = Object.fromEntries(Object.entries(where.tags).filter(([, value]) => value !== ANY));
  const columns: Column[] = [];
  for (const cast of castsOf(fields.get(where.measurement)?.get(where.field) ?? [])) {
    const series = await source.seriesOf({ ...where, tags, cast }, range);
    columns.push(...series.map((own) => ({ ...where, tags: own, cast })));
  }
  return columns;
}

/** An error that says what is wrong, lists what the database has, and asks for a mapping. */
export async function askForMapping(search: Search, problem: string): Promise<InputError> {
  const fields = await search.source.fields();
  const chosen = search.mapping.measurement;
  const names = chosen !== undefined && fields.has(chosen) ? [chosen] : [...fields.keys()];
  const lines: string[] = [];
  for (const measurement of names.slice(0, LISTED.measurements)) {
    const own = [...(fields.get(measurement) ?? [])];
    const columns: Column[] = [];
    for (const [field] of own.slice(0, LISTED.names)) {
      columns.push(...(await columnsOf(search, fields, { measurement, field, tags: {} })));
    }
    lines.push(`  measurement ${quote(measurement)}${columns.length > 0 ? '' : ', with nothing in this range'}`);
    if (columns.length === 0) continue;
    const typed = own.map(([field, types]) => `${quote(field)} (${types.join(', ')})`);
    lines.push(`    fields: ${listed(typed, LISTED.names)}`);
    for (const tag of new Set(columns.flatMap(({ tags }) => Object.keys(tags)))) {
      const values = [...new Set(columns.map(({ tags }) => quote(tags[tag] ?? '')))];
      lines.push(`    tag ${quote(tag)}: ${listed(values, LISTED.names)}`);
    }
  }
  if (names.length > LISTED.measurements) lines.push('  and more; list one with --measurement NAME');
  if (names.length === 0) return new InputError(`${problem}: the database is empty; check --database`);
  const advice =
    'Check --from and --to, and say where each channel is with --map CHANNEL=MEASUREMENT.FIELD[,TAG=VALUE]:UNIT';
  return new InputError([`${problem}. The database has:`, ...lines, advice].join('\n'));
}

function fits(bench: Bench, channel: string, written: string): boolean {
  const dimension = findUnit(written)?.dimension;
  return allowedUnits(bench, channel)?.some((unit) => parseUnit(unit).dimension === dimension) ?? false;
}

/** The channel that a field's name speaks of, with the unit if the name gives one that fits. */
function recognise(bench: Bench, field: string): { channel: string; unit?: string } | undefined {
  const names = channelsByKey(bench);
  for (const channel of new Set(names.values())) {
    const unit = declaredUnit(bench, channel)?.symbol;
    if (unit && sampleField(channel, unit) === field) return { channel, unit };
  }
  for (const { name, unit, suffix } of waysToRead({ number: 1, header: field, numeric: true })) {
    const channel = names.get(nameKey(name));
    if (channel === undefined || channel === TIME) continue;
    if (!suffix || fits(bench, channel, unit ?? '')) return { channel, unit };
  }
  return undefined;
}

/** A unit is never guessed, not even from the bench file: whoever wrote the history may have used another. */
function unitOf(bench: Bench, given: string, field: string, stated: string | undefined) {
  const named = recognise(bench, field);
  const isSwitch = isCommand(bench.channels.get(given)?.role ?? given);
  const written = stated ?? (named?.channel === given ? named.unit : undefined) ?? (isSwitch ? '' : undefined);
  const flag = `--map ${given}=${escaped(field)}:UNIT`;
  if (written === undefined) {
    throw new InputError(`field ${quote(field)} gives no unit; use ${flag}, or --map ${given}=- to leave it out`);
  }
  const unit = findUnit(written === '1' ? '' : written);
  if (!unit) throw new InputError(`unknown unit ${quote(written)} for ${given}; a colon in a name is written \\:`);
  const channel = !fits(bench, given, unit.symbol) && fits(bench, rawName(given), unit.symbol) ? rawName(given) : given;
  try {
    checkDimension(unit, allowedUnits(bench, channel) ?? [unit.symbol], quote(written));
  } catch (error) {
    throw new InputError(`${channel} in field ${quote(field)}: ${messageOf(error)}; use ${flag}`);
  }
  return { channel, unit };
}

/** Names may hold dots, so they are looked up and never split. */
function candidatesFor(fields: Fields, { name, measurement, field }: Place, usual: string | undefined) {
  const all = [...fields].flatMap(([measurement, own]) => [...own.keys()].map((field) => ({ measurement, field })));
  const within = measurement ?? usual;
  const inScope = all.filter((one) => within === undefined || one.measurement === within);
  if (name === undefined) return inScope.filter((one) => field === undefined || one.field === field);
  const readings = [
    inScope.filter((one) => one.field === name),
    all.filter((one) => `${one.measurement}.${one.field}` === name),
    all.filter((one) => one.measurement === name),
  ];
  return readings.find(({ length }) => length > 0) ?? [];
}

function checkUnambiguous(channel: string, columns: readonly Column[], merged: Tags): void {
  const identity = ({ tags, ...rest }: Column) =>
    describeSeries({ ...rest, tags: Object.fromEntries(Object.entries(tags).filter(([tag]) => merged[tag] !== ANY)) });
  const rivals = [...new Set(columns.map(identity))];
  if (rivals.length < 2) return;
  throw new InputError(
    `${rivals.length} series could each be ${channel}:\n  ${listed(rivals, LISTED.series, '\n  ')}\n` +
      `Choose one with --tag TAG=VALUE or --map ${channel}=SERIES:UNIT. ` +
      `If they are one sensor whose tag changed, join them with --tag 'TAG=${ANY}'`,
  );
}

/** Decides which series is which channel: by the mapping first, and by the fields' names second. */
export async function findChannels(search: Search): Promise<HistoryChannels> {
  const { source, bench, mapping } = search;
  const fields = await source.fields();
  const places = new Map(Object.entries(mapping.channels).map(([channel, place]) => [ownName(bench, channel), place]));
  const measurement = mapping.measurement ?? ([...places.values()].some(Boolean) ? undefined : OWN_MEASUREMENT);
  const ownSchema = mapping.measurement === undefined && measurement !== undefined;
  const common = ownSchema ? { bench: bench.name, source: ANY, ...mapping.tags } : mapping.tags;
  const series: MappedSeries[] = [];

  for (const [channel, place] of places) {
    if (!place) continue;
    refuseComputed(bench, channel);
    const tags = { ...common, ...place.tags };
    const columns: Column[] = [];
    for (const { measurement: own, field } of candidatesFor(fields, place, measurement)) {
      columns.push(...(await columnsOf(search, fields, { measurement: own, field, tags })));
    }
    if (columns.length === 0) throw await askForMapping(search, `nothing in this range is where ${channel} is mapped`);
    checkUnambiguous(channel, columns, tags);
    const other = series.find((one) => describeSeries(one) === describeSeries(columns[0]));
    if (other) throw new InputError(`${describeSeries(other)} is mapped to ${other.channel} and ${channel}; keep one`);
    series.push(...columns.map((column) => ({ ...column, ...unitOf(bench, channel, column.field, place.unit) })));
  }

  const ignored: string[] = [];
  const computed = [...bench.computed, ...((ownSchema && deltaPBench(bench)?.computed) || [])].map(([name, { unit }]) =>
    sampleField(name, unit.symbol),
  );
  for (const field of fields.get(measurement ?? '')?.keys() ?? []) {
    if (computed.includes(field)) continue;
    if (measurement === undefined || series.some((one) => one.measurement === measurement && one.field === field)) {
      continue;
    }
    const columns = await columnsOf(search, fields, { measurement, field, tags: common });
    const channel = recognise(bench, field)?.channel;
    if (columns.length === 0) continue;
    if (channel === undefined || places.has(channel)) {
      ignored.push(field);
      continue;
    }
    const found = columns.map((column) => ({ ...column, ...unitOf(bench, channel, field, undefined) }));
    // Our own field is renamed when the bench file's unit changes.
    const earlier = ownSchema ? [] : series.filter((one) => one.channel === found[0].channel);
    checkUnambiguous(channel, [...earlier, ...found], common);
    series.push(...found);
  }

  const headings = ignored.map((header, i) => ({ number: i + 1, header, numeric: true }));
  const settled = [...places.keys(), ...series.map(({ channel }) => channel)];
  const findings = misspeltColumns(bench, headings, settled).map(({ channel, header }) =>
    finding('field-misspelt', { channel, effect: 'inconclusive', details: { field: escaped(header), name: channel } }),
  );
  if (series.length > 0) return { series, ignored, findings, ownSchema };
  const where = ownSchema ? `samples that benchcert wrote for bench ${common.bench}` : 'fields named like channels';
  throw await askForMapping(search, `this range has no ${where}`);
}
