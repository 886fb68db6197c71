import { allowedUnits, type Bench } from '../../../core/bench/bench.js';
import { isCommand } from '../../../core/bench/channels.js';
import { rawName } from '../../../core/bench/conversion.js';
import { InputError, messageOf, quote } from '../../../core/errors.js';
import { checkDimension, findUnit, parseUnit, type Unit } from '../../../core/units.js';
import { refuseComputed } from '../../computed/refusal.js';
import type { ReadOptions } from '../options.js';
import { OpenQuestion } from '../questions.js';
import { type CellKind, describeColumn, errorAt, type Heading, type TableFile } from '../table.js';
import { parseWrittenTime } from '../time/calendar.js';
import { findTimeCode, type TimeCode } from '../time/time-codes.js';
import { COUNTER_NAMES, channelsByKey, DATE, isBarePressure, looseNamesByKey, ownName, TIME } from './channel-names.js';
import { hasKnownUnit, type NameAndUnit, nameKey, splitHeading, unitBelow, waysToRead } from './headings.js';
import { listColumns, parseMapFlag } from './map-flags.js';

interface Choice {
  readonly channel: string;
  readonly heading: Heading;
  readonly written: string | undefined;
  readonly byFlag: boolean;
}

export interface Match {
  readonly channel: string;
  readonly heading: Heading;
  readonly kind: CellKind;
  /** With an empty symbol for a time that has none: its cells may yet show it. */
  readonly unit: Unit;
  /** For a time that is written as a number of that kind. */
  readonly code?: TimeCode;
  readonly byFlag: boolean;
}

/** Headers that stand for the time only if no other does, in order of preference. */
const CLOCK_NAMES = ['hora', 'clock', 'clocktime', 'timeday', 'localtime', 'horalocal'];
const DATE_NAMES = ['date', 'fecha', 'day', 'dia'];
const INDEX_NAMES = [
  'sample',
  'samples',
  'sampleindex',
  'samplenumber',
  'index',
  'scan',
  'muestra',
  'nomuestra',
  'indice',
];

const unitsFor = (bench: Bench, channel: string) => (channel === TIME ? ['s'] : allowedUnits(bench, channel));

export function fits(bench: Bench, channel: string, written: string | undefined): boolean {
  const dimension = findUnit(written ?? '')?.dimension;
  return unitsFor(bench, channel)?.some((unit) => parseUnit(unit).dimension === dimension) ?? false;
}

function chooseByFlags(file: TableFile, bench: Bench, map: readonly string[], names: ReadonlyMap<string, string>) {
  const settled = new Set<string>();
  const choices: Choice[] = [];
  for (const flag of map) {
    const { channel: given, heading, unit } = parseMapFlag(file, flag);
    const channel = ownName(bench, given);
    if (settled.has(channel)) throw new InputError(`--map gives ${channel} twice; keep one`);
    settled.add(channel);
    if (!heading) continue;
    refuseComputed(bench, channel);
    const other = choices.find((choice) => choice.heading === heading);
    if (other) throw errorAt(file.path, null, heading, `--map gives it to ${other.channel} and ${channel}; keep one`);
    const way = splitHeading(heading, (name) => names.has(nameKey(name)));
    // The a of switch_a is not amperes.
    const stated = way.suffix && isCommand(channel) ? undefined : way.unit;
    const [own, kept] = [stated, unit].map((symbol) => (symbol ? findUnit(symbol) : undefined));
    // The bench file's mapping meets files that its writer never saw.
    if (
      bench.file?.map.includes(flag) &&
      own &&
      kept &&
      (own.dimension !== kept.dimension || own.factor !== kept.factor)
    ) {
      const problem = `the file says ${quote(own.symbol)} and the bench file's mapping ${quote(kept.symbol)}; correct one, or give --map ${channel}=${heading.number}:UNIT`;
      throw errorAt(file.path, file.headerLine, heading, problem);
    }
    choices.push({ channel, heading, written: unit ?? stated, byFlag: true });
  }
  return { settled, choices };
}

/** `speed_rpm` is surely the speed. `speed_rmp` is doubtful: it is refused unless another column is the speed. */
function recognise(bench: Bench, heading: Heading, names: ReadonlyMap<string, string>) {
  const ways = waysToRead(heading).flatMap((way) => {
    const channel = names.get(nameKey(way.name));
    return channel === undefined ? [] : [{ ...way, channel }];
  });
  const sure = ways.find((way) => !way.suffix || fits(bench, way.channel, way.unit));
  const isDoubtful = (way: NameAndUnit) =>
    heading.unit === undefined && way.unit !== '1' && (hasKnownUnit(way) || /^[^·\s\d]+$/.test(way.unit ?? ''));
  const way = sure ?? ways.find((way) => isDoubtful(way) && !fits(bench, way.channel, ''));
  return way ? [{ channel: way.channel, heading, written: way.unit, byFlag: false, sure: way === sure }] : [];
}

/** A column in the unit of a channel's raw readings, such as mA for a pressure, holds those. */
function rawIfSo(bench: Bench, choice: Choice): Choice {
  const { channel, written } = choice;
  const isRaw = written && !fits(bench, channel, written) && fits(bench, rawName(channel), written);
  return isRaw ? { ...choice, channel: rawName(channel) } : choice;
}

function checkUnit(file: TableFile, bench: Bench, { channel, heading, written, byFlag }: Choice): Match {
  const expected = unitsFor(bench, channel);
  const isSwitch = isCommand(bench.channels.get(channel)?.role ?? channel);
  const kind = channel === TIME || channel === DATE ? channel : isSwitch ? 'switch' : 'number';
  const flag = `--map ${channel}=${heading.number}:UNIT`;
  const refuse = (problem: string) =>
    new OpenQuestion(errorAt(file.path, file.headerLine, heading, problem), { channels: [channel], among: [heading] });
  const code = kind === 'time' ? findTimeCode(written) : undefined;
  if (code) return { channel, heading, kind, unit: parseUnit(''), code, byFlag };
  const isTime = kind === 'time' || kind === 'date';
  // Brackets after a time often describe its dates: (UTC), (ISO 8601), (hh:mm:ss).
  const describes = /^(utc|unix|epoch|posix|iso|local|yyyy|hh:|samples?$|muestras?$)/i.test(written ?? '');
  if (isTime && (describes || parseWrittenTime(heading.sample ?? ''))) {
    return { channel, heading, kind, unit: parseUnit(''), byFlag };
  }
  const symbol = written ?? '';
  const unit = findUnit(symbol);
  if (!unit) {
    const skip = byFlag || kind === 'time' ? '' : `; --map ${channel}=- leaves it out`;
    throw refuse(`unknown unit ${quote(symbol)}; correct it, or give the unit with ${flag}${skip}`);
  }
  if (!expected && !isSwitch && !isTime && written === undefined) {
    throw refuse(`${channel} has no unit, and the bench doesn't know it; give one with ${flag} (1 for a pure number)`);
  }
  const below = findUnit(unitBelow(heading) || symbol);
  if (!byFlag && !heading.unitInCells && (below?.dimension !== unit.dimension || below.factor !== unit.factor)) {
    throw refuse(
      `the header says ${quote(symbol)} and the row below ${quote(heading.unit ?? '')}; choose with ${flag}`,
    );
  }
  try {
    if (expected && !(isTime && unit.dimension === '')) checkDimension(unit, expected, channel);
  } catch (error) {
    throw refuse(`${messageOf(error)}; write the unit in the header, in brackets, or use ${flag}`);
  }
  return { channel, heading, kind, unit, byFlag };
}

/** Adds the time where no header plainly names it, and the date that goes with a clock time. */
function completeTime(file: TableFile, choices: Choice[], settled: ReadonlySet<string>, rate: number | undefined) {
  const take = (channel: string, names: readonly string[], suits: (heading: Heading) => unknown) => {
    if (settled.has(channel) || choices.some((choice) => choice.channel === channel)) return;
    const heading = file.headings.find((one) => {
      const isFree = !choices.some((choice) => choice.heading === one);
      return isFree && names.includes(nameKey(waysToRead(one)[0].name)) && suits(one);
    });
    const written =
      heading && names === COUNTER_NAMES ? splitHeading(heading).unit || nameKey(heading.header) : undefined;
    if (heading) choices.push({ channel, heading, written, byFlag: false });
  };
  const stamp = (heading?: Heading) => parseWrittenTime(heading?.sample ?? '');
  const time = () => choices.find(({ channel }) => channel === TIME);
  take(TIME, CLOCK_NAMES, stamp);
  take(TIME, DATE_NAMES, (heading) => stamp(heading)?.shape === 'h:m:s');
  if (!rate) take(TIME, COUNTER_NAMES, ({ numeric }) => numeric);
  if (rate) take(TIME, INDEX_NAMES, ({ numeric }) => numeric);
  if (stamp(time()?.heading)?.date === '' || findTimeCode(time()?.written) === 'hhmmss')
    take(DATE, DATE_NAMES, (heading) => stamp(heading)?.date);
  if (time() || rate) return;
  const fix = 'name it with --map time=COLUMN:UNIT, or give --rate if the rows are evenly spaced';
  const error = errorAt(file.path, file.headerLine, null, `no column is the time; ${fix} (${listColumns(file)})`);
  throw new OpenQuestion(error, { channels: [TIME] });
}

function choose(
  file: TableFile,
  bench: Bench,
  options: ReadOptions,
  names: ReadonlyMap<string, string>,
  loose: ReadonlyMap<string, string> = new Map(),
) {
  const { settled, choices } = chooseByFlags(file, bench, options.map ?? [], names);
  const isFree = (heading: Heading) => !choices.some((choice) => choice.heading === heading);
  const found = file.headings.filter(isFree).flatMap((heading) => recognise(bench, heading, names));
  const has = (channel: string) =>
    [...choices, ...found].some((choice) => [channel, rawName(channel)].includes(choice.channel));
  const others = file.headings
    .filter((heading) => isFree(heading) && !found.some((choice) => choice.heading === heading))
    .flatMap((heading) => recognise(bench, heading, loose))
    .filter(({ channel, written, sure }) => sure && !has(channel) && fits(bench, channel, written));
  // Beside a speed, a distance or a stroke is often that of something else.
  const speed = ownName(bench, 'speed');
  const hasSpeed = has(speed) || others.some(({ channel }) => channel === speed);
  const wanted = others.filter(({ channel }) => !hasSpeed || channel !== ownName(bench, 'position'));
  found.push(...wanted);

  for (const channel of new Set(found.map((choice) => choice.channel))) {
    if (settled.has(channel)) continue;
    const named = found.filter((choice) => choice.channel === channel);
    const own = named.find(({ heading }) => heading.ownTime);
    const all = own ? [own] : named;
    const rivals = all.some(({ sure }) => sure) ? all.filter(({ sure }) => sure) : all;
    if (rivals.length > 1) {
      const columns = rivals.map(({ heading }) => describeColumn(heading)).join(' and ');
      const problem = `${columns} could each be ${channel}; choose with --map ${channel}=NUMBER`;
      const among = rivals.map(({ heading }) => heading);
      throw new OpenQuestion(errorAt(file.path, file.headerLine, null, problem), { channels: [channel], among });
    }
    choices.push(rivals[0]);
  }

  completeTime(file, choices, settled, options.rate ?? file.rate);
  return { settled, isFree, matches: choices.map((choice) => checkUnit(file, bench, rawIfSo(bench, choice))) };
}

export const isTimeMatch = ({ kind }: Match): boolean => kind === 'time' || kind === 'date';

/** The time and date columns alone, whatever is wrong with the others. */
export function matchTime(file: TableFile, bench: Bench, options: ReadOptions): Match[] {
  const names = new Map([...channelsByKey(bench)].filter(([, channel]) => channel === TIME));
  const map = options.map?.filter((flag) => /^\s*(time|date)\s*=/.test(flag));
  return choose(file, bench, { ...options, map }, names).matches;
}

/** Decides which column is which channel, by `--map` flags first and headers second. In the file's order. */
export function matchColumns(file: TableFile, bench: Bench, options: ReadOptions): Match[] {
  const refuse = (heading: Heading | null, problem: string) => errorAt(file.path, file.headerLine, heading, problem);
  const names = channelsByKey(bench);
  const { settled, isFree, matches } = choose(file, bench, options, names, looseNamesByKey(bench));
  const vague = file.headings.find((heading) => isFree(heading) && isBarePressure(splitHeading(heading).name));
  const pressures = [...new Set([...names.values(), ...settled])].filter((channel) => fits(bench, channel, 'Pa'));
  if (vague && !pressures.some((name) => settled.has(name) || matches.some(({ channel }) => channel === name))) {
    const error = refuse(vague, `it could be ${pressures.join(' or ')}; say which with --map CHANNEL=${vague.number}`);
    throw new OpenQuestion(error, { channels: pressures, among: [vague] });
  }
  if (matches.every(isTimeMatch)) {
    const fix = `name them with --map CHANNEL=COLUMN:UNIT, such as --map speed=2:km/h (${listColumns(file)}; "benchcert inspect" shows what each holds)`;
    const declared = [...bench.channels.keys()].filter((channel) => !isCommand(channel));
    const channels = declared.length > 0 ? declared : ['speed', 'position'];
    throw new OpenQuestion(refuse(null, `no column is a channel of bench ${bench.name}; ${fix}`), { channels });
  }
  return matches.sort((a, b) => a.heading.number - b.heading.number);
}
