import { type Bench, type ChannelSpec, roleOf, sensorsBehind } from '../../core/bench/bench.js';
import { isCommand } from '../../core/bench/channels.js';
import { DELTA_P, deltaPBench, pressuresOf } from '../../core/bench/delta-p.js';
import { sampleField } from '../../core/site/influx-schema.js';
import type { Unit } from '../../core/units.js';
import { termLabel } from '../../core/wording/terms.js';
import type { BenchView, DashboardOptions } from './model.js';

export interface ShownChannel {
  readonly name: string;
  readonly label: string;
  /** Of `samples`. */
  readonly field: string;
  readonly unit: Unit;
  /** Samples a second, where the bench file says. */
  readonly rate: number | undefined;
  readonly command: boolean;
  /** Enough to show a thousandth of its range, where the bench file gives one. */
  readonly decimals: number | undefined;
}

/** A computed channel has the times of its fastest input. */
const rateOf = (bench: Bench, name: string): number | undefined =>
  Math.max(0, ...sensorsBehind(bench, name).map((input) => bench.channels.get(input)?.rate ?? 0)) || undefined;

/** Speed, pressure and ΔP, then the other channels as the bench file lists them, then the commands. */
export function shownChannels({ bench, terms }: BenchView, { language }: DashboardOptions): ShownChannel[] {
  const describe = (
    owner: Bench,
    name: string,
    { unit, range }: Pick<ChannelSpec, 'unit' | 'range'>,
  ): ShownChannel => ({
    name,
    label: owner === bench ? termLabel(name, language, terms) : 'ΔP',
    field: sampleField(name, unit.symbol),
    unit,
    rate: rateOf(owner, name),
    command: isCommand(roleOf(bench, name)),
    decimals: range && Math.max(0, 3 - Math.floor(Math.log10((range[1] - range[0]) / Math.abs(unit.factor)) + 1e-9)),
  });
  const all = [...bench.channels, ...bench.computed].map(([name, spec]) => describe(bench, name, spec));
  const across =
    pressuresOf(bench).every((pressure) => all.some(({ name }) => name === pressure)) && deltaPBench(bench);
  if (across) all.push(...[...across.computed].map(([name, spec]) => describe(across, name, spec)));

  const firstOf = (...roles: string[]) =>
    roles.flatMap((role) => all.filter(({ name }) => roleOf(bench, name) === role)).slice(0, 1);
  const leading = [...firstOf('speed', 'position'), ...firstOf('pressure_in', 'brake_pressure'), ...firstOf(DELTA_P)];
  return [...new Set([...leading, ...all])].sort((a, b) => Number(a.command) - Number(b.command));
}
