import type { Expression } from '../formula/expression.js';
import { parseUnit } from '../units.js';
import { type Bench, type ChannelSpec, roleOf } from './bench.js';

export const DELTA_P = 'delta_p';

/** Stands in for a pressure that the bench file does not declare, which a source may send all the same. */
const UNDECLARED: ChannelSpec = { unit: parseUnit('bar'), optional: true, projectDefault: false };

/** The names of the inlet and the outlet pressure, declared or not. */
export function pressuresOf(bench: Bench): [inlet: string, outlet: string] {
  const names = [...bench.channels.keys(), ...bench.computed.keys()];
  const named = (role: string) => names.find((name) => roleOf(bench, name) === role) ?? role;
  return [named('pressure_in'), named('pressure_out')];
}

/**
 * The bench with ΔP as its only computed channel, in the inlet's unit: for InfluxDB, never for analysis.
 * Undefined where the bench file has a `delta_p` of its own, or gives the name of a pressure another role.
 */
export function deltaPBench(bench: Bench): Bench | undefined {
  const pressures = pressuresOf(bench);
  const specOf = (name: string) => bench.channels.get(name) ?? bench.computed.get(name);
  const [inlet, outlet] = pressures.map((name) => roleOf(bench, name));
  if (specOf(DELTA_P) || inlet !== 'pressure_in' || outlet !== 'pressure_out') return undefined;
  const args = pressures.map((channel): Expression => bench.computed.get(channel)?.formula.expression ?? { channel });
  const formula = { text: pressures.join(' - '), expression: { call: '-', args } } as const;
  const undeclared = pressures.filter((name) => !specOf(name)).map((name) => [name, UNDECLARED] as const);
  return {
    ...bench,
    channels: new Map([...bench.channels, ...undeclared]),
    computed: new Map([[DELTA_P, { unit: (specOf(pressures[0]) ?? UNDECLARED).unit, formula }]]),
  };
}
