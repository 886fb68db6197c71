import { allowedUnits, type Bench, declaredUnit } from '../../../../core/bench/bench.js';
import { CHANNEL_NAME, isCommand } from '../../../../core/bench/channels.js';
import { conversionBehind } from '../../../../core/bench/conversion.js';
import { inOtherUnit } from '../../../../core/digits.js';
import { InputError, messageOf, quote } from '../../../../core/errors.js';
import { checkDimension, findUnit, parseUnit, type Unit } from '../../../../core/units.js';
import { refuseComputed } from '../../../computed/refusal.js';
import { channelsByKey, ownName, TIME } from '../../../files/columns/channel-names.js';
import { hasKnownUnit, nameKey, splitHeading, waysToRead } from '../../../files/columns/headings.js';
import type { Heading } from '../../../files/table.js';
import type { Target } from '../live/collector.js';

/** What a column or a key holds. */
export type Meaning =
  | { readonly kind: 'time'; readonly unit?: Unit }
  | { readonly kind: 'number' | 'switch'; readonly target: Target; readonly scale: (value: number) => number };

export interface MapEntry {
  readonly channel: string;
  /** A name, a number from 1, or `-` for none. */
  readonly column: string;
  readonly unit?: string;
}

/** What microcontrollers call their time, with its unit. */
const COUNTERS: ReadonlyMap<string, string> = new Map([
  ['millis', 'ms'],
  ['micros', 'µs'],
  ['ms', 'ms'],
  ['us', 'µs'],
  ['ticks', ''],
  ['tick', ''],
]);

/** A channel in the unit stated, or else in the one that the bench file says its device sends. */
function meaningOf(bench: Bench, name: string, stated: string | undefined): Meaning {
  if (name === TIME) {
    const unit = stated && !/^(utc|iso|local|yyyy|hh:)/i.test(stated) ? parseUnit(stated) : undefined;
    if (unit) checkDimension(unit, ['s'], TIME);
    return { kind: 'time', unit };
  }
  const channel = conversionBehind(bench, name) ? name.slice(0, -'_raw'.length) : name;
  const spec = bench.channels.get(channel);
  const isSwitch = isCommand(spec?.role ?? channel);
  const written = stated === undefined ? undefined : parseUnit(stated);
  const rawUnit = spec?.conversion?.rawUnit;
  const raw = rawUnit !== undefined && (name !== channel || (written ?? rawUnit).dimension === rawUnit.dimension);
  const unit = raw ? rawUnit : (declaredUnit(bench, channel) ?? (isSwitch ? parseUnit('') : written));
  if (!unit) {
    throw new InputError(
      `${channel} has no unit; give one in the bench file, in brackets after its name, or with --map`,
    );
  }
  checkDimension(written ?? unit, allowedUnits(bench, raw ? `${channel}_raw` : channel) ?? [unit.symbol], channel);
  const same = !written || (written.factor === unit.factor && written.offset === unit.offset);
  return {
    kind: isSwitch ? 'switch' : 'number',
    target: { channel, unit: unit.symbol, raw },
    scale: same ? (value) => value : (value) => inOtherUnit(value, written, unit),
  };
}

function parseMapEntry(bench: Bench, flag: string): MapEntry {
  const [, name = '', column, unit] = /^\s*([^=]*?)\s*=\s*([^:]+?)\s*(?::\s*(.+?)\s*)?$/s.exec(flag) ?? [];
  if (!CHANNEL_NAME.test(name) || /^0+$/.test(column)) {
    throw new InputError(`--map ${quote(flag)} must be CHANNEL=COLUMN or CHANNEL=COLUMN:UNIT, such as speed=2:km/h`);
  }
  const channel = ownName(bench, name);
  if (column !== '-') refuseComputed(bench, channel);
  try {
    if (unit !== undefined) meaningOf(bench, channel, unit);
  } catch (error) {
    throw new InputError(`--map ${quote(flag)}: ${messageOf(error)}`);
  }
  return { channel, column, unit };
}

/** Works out what a device's names for its columns mean: by `--map` first, and then as for a file. */
export class Names {
  readonly map: readonly MapEntry[];
  private readonly known: ReadonlyMap<string, string>;

  constructor(
    private readonly bench: Bench,
    flags: readonly string[],
  ) {
    this.map = flags.map((flag) => parseMapEntry(bench, flag));
    this.known = channelsByKey(bench);
    const twice = this.map.find(({ channel }, i) => this.map.findIndex((other) => other.channel === channel) < i);
    if (twice) throw new InputError(`--map gives ${twice.channel} twice; keep one`);
  }

  /** Undefined for a column that is no channel. Throws an InputError for one that is, but cannot be read. */
  resolve(heading: Heading): Meaning | undefined {
    const split = splitHeading(heading, (name) => this.known.has(nameKey(name)));
    const keys = [heading.header, split.name].map(nameKey).filter((key) => key !== '');
    const mapped = this.map.find(({ column }) =>
      /^\d+$/.test(column) ? Number(column) === heading.number : keys.includes(nameKey(column)),
    );
    if (mapped) {
      const stated = split.suffix && isCommand(mapped.channel) ? undefined : split.unit;
      return meaningOf(this.bench, mapped.channel, mapped.unit ?? stated);
    }
    for (const way of waysToRead(heading)) {
      const key = nameKey(way.name);
      const channel = this.known.get(key) ?? (COUNTERS.has(key) ? TIME : undefined);
      if (channel === undefined || (way.suffix && (!hasKnownUnit(way) || findUnit(way.unit ?? '')?.symbol === '1')))
        continue;
      if (this.map.some((entry) => entry.channel === channel)) return undefined;
      return meaningOf(this.bench, channel, way.unit ?? (this.known.has(key) ? undefined : COUNTERS.get(key)));
    }
    return undefined;
  }
}
