import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';

/** For a channel that someone maps a column or a field to. */
export function refuseComputed(bench: Bench, channel: string): void {
  const formula = bench.computed.get(channel)?.formula.text;
  if (formula === undefined) return;
  throw new InputError(
    `${channel} is computed by the bench file, as ${formula}, so nothing may supply it; map its inputs instead, or take its formula out`,
  );
}
