// When a condition held.
import type { Expression } from '../../core/formula/expression.js';
import { type Estimate, exact, rectangular, withPart } from '../measuring/estimate.js';
import { edgeOf, isLoggedOnChange, type Pulse, pulsesOf } from '../sensors/commands.js';
import type { Computed } from '../sensors/computed.js';
import type { Sensor } from '../sensors/sensor.js';
import { type Switching, whenAbove } from './threshold.js';

/** A contact bounces for so many samples or so long, and for less than this share of the pulse that it belongs to. */
const BOUNCE = { samples: 3.5, seconds: 0.02, share: 0.1 };

export interface Curves {
  curve(expression: Expression): Computed | undefined;
  pulsesOf(sensor: Sensor): readonly Pulse[] | undefined;
}

function withoutBounces(sensor: Sensor, pulses: readonly Pulse[]): Pulse[] {
  const longest = Math.max(BOUNCE.seconds, isLoggedOnChange(sensor) ? 0 : BOUNCE.samples * sensor.period);
  const joins = (a: Pulse, b: Pulse) =>
    a.sign === b.sign && b.from - a.to <= Math.min(longest, BOUNCE.share * Math.max(a.last - a.from, b.last - b.from));
  const kept: Pulse[] = [];
  for (let pulse of pulses) {
    while (kept.length > 0 && joins(kept[kept.length - 1], pulse)) {
      pulse = { ...(kept.pop() as Pulse), to: pulse.to, last: pulse.last };
    }
    kept.push(pulse);
  }
  return kept;
}

const switchingOf = (pulses: readonly Pulse[], edgeAt: (from: number, before: number) => Estimate): Switching => ({
  atFirst: pulses.length > 0 && pulses[0].before === undefined,
  edges: pulses.flatMap(({ from, before, to, last }) => [
    ...(before === undefined ? [] : [edgeAt(from, before)]),
    ...(to === Infinity ? [] : [edgeAt(to, last)]),
  ]),
});

/** For what is true or false sample by sample, with no threshold to be near. */
function whenNotZero({ series, sensor }: Computed): Switching {
  const edgeAt = (at: number) =>
    withPart(exact(at), { source: 'timing', channel: sensor.name }, rectangular(sensor.period));
  return switchingOf(
    pulsesOf(series, (value) => Number(value !== 0)),
    edgeAt,
  );
}

const negated = ({ atFirst, edges }: Switching): Switching => ({ atFirst: !atFirst, edges });

function both(a: Switching, b: Switching): Switching {
  const holds = [a.atFirst, b.atFirst];
  const changes = [a, b].flatMap(({ edges }, side) => edges.map((edge) => ({ edge, side })));
  const edges: Estimate[] = [];
  for (const { edge, side } of changes.sort((one, other) => one.edge.value - other.edge.value)) {
    holds[side] = !holds[side];
    if (!holds[1 - side]) continue;
    // Two changes at one instant are none.
    if (edges.at(-1)?.value === edge.value) edges.pop();
    else edges.push(edge);
  }
  return { atFirst: a.atFirst && b.atFirst, edges };
}

/** Undefined where a channel that it needs was not recorded. */
export function whenTrue(condition: Expression, curves: Curves): Switching | undefined {
  const { call, args } = 'call' in condition ? condition : { call: '', args: [] };
  if (call === 'not' || call === 'and' || call === 'or') {
    const [a, b] = args.map((arg) => whenTrue(arg, curves));
    if (call === 'not') return a && negated(a);
    return a && b && (call === 'and' ? both(a, b) : negated(both(negated(a), negated(b))));
  }
  const [higher, lower] = call.startsWith('>') ? args : args.toReversed();
  const excess = /^[<>]/.test(call) ? curves.curve({ call: '-', args: [higher, lower] }) : undefined;
  if (excess && !excess.stepwise) {
    // What rests exactly on its threshold is at or above it just where it is not below.
    const shortfall = call.endsWith('=') ? curves.curve({ call: '-', args: [lower, higher] }) : undefined;
    return shortfall ? negated(whenAbove(shortfall)) : whenAbove(excess);
  }
  const curve = curves.curve(condition);
  const [command] = curve?.inputs ?? [];
  const pulses = 'channel' in condition && command && curves.pulsesOf(command);
  if (pulses) return switchingOf(withoutBounces(command, pulses), (from, before) => edgeOf(command, { from, before }));
  return curve && whenNotZero(curve);
}
