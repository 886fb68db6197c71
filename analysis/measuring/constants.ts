import type { Bench } from '../../core/bench/bench.js';
import { type Cause, type Estimate, exact, rectangular, withPart } from './estimate.js';

const causes = new WeakMap<Bench['constants'], Map<string, Cause>>();

/** The error of a constant, or of a rig's parameter by its path. It is one error wherever it enters. */
export function causeOf({ constants, figures }: Bench, name: string): Cause {
  const known = causes.get(constants) ?? new Map<string, Cause>();
  const place = figures.some(({ path }) => path.join('.') === name) ? 'parameters' : 'constants';
  const cause = known.get(name) ?? { source: 'accuracy', channel: `${place}.${name}` };
  causes.set(constants, known.set(name, cause));
  return cause;
}

export function constantOf(bench: Bench, name: string): Estimate | undefined {
  const constant = bench.constants.get(name);
  return constant && withPart(exact(constant.value), causeOf(bench, name), rectangular(constant.accuracy));
}
