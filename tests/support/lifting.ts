import { analyse, planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import type { Recording } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { simulate, truthOf } from '../../fixtures/simulators/index.js';
import { recordingOf } from './motion-law.js';

/** A simulated run, with a way to judge it or an altered copy of it. */
export function trial(bench: Bench, procedure: string, settings: Record<string, string> = {}, fault?: string) {
  const simulation = { bench, procedure, setup: planOf(bench, procedure, settings).setup, seed: 1, fault };
  const recording = simulate(simulation);
  const judge = (given = recording) => analyse(given, bench, { procedure, settings });
  return { recording, truth: truthOf(simulation), judge };
}

export const failed = ({ checks }: Result) => [
  ...new Set(checks.filter(({ verdict }) => verdict === 'fail').map(({ metric }) => metric)),
];

export const reasons = ({ findings }: Result) => findings.map(({ reason }) => reason);

export const lacking = (recording: Recording, ...names: string[]) =>
  recordingOf(Object.fromEntries([...recording.channels].filter(([name]) => !names.includes(name))));

/** One recording after the other, with the position carried on. */
export function joined(first: Recording, second: Recording): Recording {
  const channels = [...first.channels].map(([name, a]) => {
    const b = second.channels.get(name) ?? a;
    const last = a.time.length - 1;
    const [later, shift] = [a.time[last] + a.time[1], name === 'position' ? a.values[last] - b.values[0] : 0];
    const time = Float64Array.from([...a.time, ...b.time.map((t) => t + later)]);
    return [name, { ...a, time, values: Float64Array.from([...a.values, ...b.values.map((v) => v + shift)]) }];
  });
  return recordingOf(Object.fromEntries(channels));
}
