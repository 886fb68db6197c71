import { expect, test } from 'vitest';
import { analyse, parseBench, planOf } from '../../analysis/index.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { checkRequirements } from '../../lab/doctor/local.js';
import { loadBench } from '../../lab/site/benches.js';

const lift = loadBench('platform-lift');
const settings = { ...exampleSettings(lift, 'lift'), mode: 'parallel' };
const recording = simulate({ ...planOf(lift, 'lift', settings), bench: lift, seed: 1 });

/** With one more limit, of a millimetre, which no stop of the lift meets. */
function limitedWhen(mode: string) {
  const limit = `{ metric: braking_distance, when: { mode: ${mode} }, max: 1 mm, source: a test }`;
  return parseBench(lift.text.replace(/( +)- \{ metric: braking_distance/, `$1- ${limit}\n$&`), 'lift.yaml');
}

test.each([
  ['Parallel', 'fail'],
  ['series', 'pass'],
  ['paralel', 'inconclusive'],
])('a limit for the mode %s makes a lift in parallel %s', (mode, verdict) => {
  expect(analyse(recording, limitedWhen(mode), { procedure: 'lift', settings }).verdict).toBe(verdict);
});

test('doctor names a misspelt mode before any run', () => {
  expect(checkRequirements(limitedWhen('series'))).toEqual([]);
  expect(JSON.stringify(checkRequirements(limitedWhen('paralel')))).toMatch(/paralel.*parallel, series/);
});
