import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { analyse, planOf, plotsOf } from '../../analysis/index.js';
import { simulate } from '../../fixtures/simulators/index.js';
import { loadBench } from '../../lab/site/benches.js';

export const dynamometer = loadBench('brake-dynamometer');

/** Its blocks begin on line 9. */
export const planText = (blocks: string, more = '') => `version: 1
title: Qualification
bench: brake-dynamometer
wheel: { part_number: W-1 }
brake: { part_number: B-1, serial_number: '0042' }
tyre: { description: Tyre Ω }
settings: { aircraft: ia63-pampa }
blocks:
${blocks}
${more}`;

export const testPlan = (blocks: string, more = '') => parseTestPlan(planText(blocks, more), 'plan.yaml', loadBench);

interface StopOptions {
  settings?: Record<string, string>;
  /** What the operator really set, where that is not what was prescribed. */
  actual?: Record<string, string>;
  fault?: string;
  seed?: number;
  bench?: typeof dynamometer;
  change?: (recording) => void;
}

/** A simulated Pampa landing, analysed. */
export function simulatedStop({
  settings: own,
  actual,
  fault,
  seed = 1,
  bench = dynamometer,
  change,
}: StopOptions = {}) {
  const settings = { aircraft: 'ia63-pampa', condition: 'landing', ...own };
  const { setup } = planOf(bench, 'stop', { ...settings, ...actual });
  const recording = simulate({ bench, procedure: 'stop', setup, seed, fault });
  change?.(recording);
  const result = analyse(recording, bench, { procedure: 'stop', settings });
  return { settings, recording, result, plots: () => plotsOf(recording, bench, result) };
}

/** As the archive would give them, oldest first. */
export const campaignRuns = (stops) =>
  stops.map((stop, i) => ({
    id: `R${String(i + 1).padStart(5, '0')}`,
    revision: 1,
    manifest_sha256: (i + 1).toString(16).padStart(64, 'e'),
    at: new Date(Date.UTC(2026, 2, 2, 8 + i)).toISOString(),
    voided: null,
    details: {},
    ...stop,
  }));

/** One recording of a sound stop, twenty seconds of spinning up, and a faded stop. */
export function twoStops() {
  const second = simulatedStop({ fault: 'fading-brake', seed: 2 }).recording;
  const change = ({ channels }) => {
    const end = channels.get('speed').time.at(-1);
    for (const [name, first] of channels) {
      const next = second.channels.get(name);
      const period = first.time[1] - first.time[0];
      const [from, to] = [first.values.at(-1), next.values[0]];
      const steps = Math.round((end + 20 - first.time.at(-1)) / period) - 1;
      const between = Array.from({ length: steps }, (_, i) => i + 1);
      const level = (i) => (name.endsWith('_command') ? to : from + ((to - from) * i) / (steps + 1));
      channels.set(name, {
        ...first,
        time: Float64Array.from([
          ...first.time,
          ...between.map((i) => first.time.at(-1) + i * period),
          ...next.time.map((time) => time + end + 20),
        ]),
        values: Float64Array.from([...first.values, ...between.map(level), ...next.values]),
      });
    }
  };
  return simulatedStop({ change });
}
