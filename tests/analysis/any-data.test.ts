import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse, plotsOf } from '../../analysis/index.js';
import { siSymbol } from '../../core/units.js';
import { exampleSettings } from '../../fixtures/simulators/index.js';
import { loadBench, shippedBenchNames } from '../../lab/site/benches.js';
import { lawBench } from '../support/law-bench.js';
import { recordingOf } from '../support/motion-law.js';

const RUNS = Number(process.env.BENCHCERT_PROPERTY_RUNS ?? 80);

/** Straight pieces between random levels: steps, ramps, rests and lone samples, at uneven times. */
const pieces = fc.array(
  fc.tuple(
    fc.integer({ min: 1, max: 60 }),
    fc.constantFrom(0, 0, 1, 1, -1, 0.3, 50),
    fc.constantFrom(0.01, 0.01, 0.3, 1e-6),
  ),
  {
    maxLength: 8,
  },
);

function channelOf(shape, unit: string) {
  const [time, values] = [[0], [shape[0]?.[1] ?? 0]];
  for (const [samples, level, period] of shape) {
    const from = values.at(-1);
    for (let i = 1; i <= samples; i++) {
      time.push(time.at(-1) + period);
      values.push(from + ((level - from) * i) / samples);
    }
  }
  return { time: Float64Array.from(time), values: Float64Array.from(values), unit, givenUnit: unit };
}

const benches = shippedBenchNames().map((name) => (name === 'generic' ? lawBench() : loadBench(name)));

// A run whose analysis throws would stay unsealed.
test.each(
  benches.flatMap((bench) => [...bench.procedures.keys()].map((procedure) => [bench.name, procedure, bench] as const)),
)('%s %s gives a verdict, with finite numbers, for any samples', (_, procedure, bench) => {
  const settings = exampleSettings(bench, procedure);
  const channels = [...bench.channels];
  const shapes = fc.tuple(...channels.map(() => fc.option(pieces, { freq: 6 })));
  const property = fc.property(shapes, (all) => {
    const made = channels.flatMap(([name, { unit }], i) => (all[i] ? [[name, channelOf(all[i], siSymbol(unit))]] : []));
    const recording = recordingOf(Object.fromEntries(made));
    const result = analyse(recording, bench, { procedure, settings });
    plotsOf(recording, bench, result);
    expect(
      JSON.stringify(result, (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? 'NaN' : value)),
    ).not.toMatch(/NaN|Infinity/);
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
});
