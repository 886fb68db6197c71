import { align, type Input, valuesOf, whereKnown } from '../formula/compute.js';
import type { Series } from '../run/recording.js';
import { type Bench, roleOf, sensorsBehind } from './bench.js';
import { isCommand } from './channels.js';

/**
 * A computed channel straight from the samples of its inputs, in SI: for what is watched live, forwarded or exported.
 * Analysis first undoes what each sensor did. Undefined where an input has no samples.
 */
export function computeChannel(
  bench: Bench,
  name: string,
  seriesOf: (channel: string) => Series | undefined,
): Series | undefined {
  const inputs = new Map<string, Input>();
  for (const channel of sensorsBehind(bench, name)) {
    const series = seriesOf(channel);
    if (!series?.time.length) return undefined;
    const held = isCommand(roleOf(bench, channel));
    const stateOf = bench.channels.get(channel)?.active === 'low' ? (value: number) => Number(value === 0) : Math.sign;
    inputs.set(channel, { series: held ? { time: series.time, values: series.values.map(stateOf) } : series, held });
  }
  const [aligned, formula] = [align(inputs), bench.computed.get(name)?.formula];
  const figureOf = (figure: string) => bench.constants.get(figure)?.value ?? Number.NaN;
  return formula && whereKnown({ time: aligned.time, values: valuesOf(formula.expression, aligned, figureOf) });
}
