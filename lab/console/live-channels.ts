import { parseBench } from '../../analysis/index.js';
import { type Bench, roleOf, sensorsBehind } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { parseUnit } from '../../core/units.js';
import { changedYaml } from '../site/bench-edit.js';

/** The slope of a position is mostly noise above this, and an eye follows nothing faster. */
const SMOOTHING_HZ = 5;
/** A filter's corner stays this far below the sampling rate. */
const SAMPLES_PER_PERIOD = 5;

const withExtras = new WeakMap<Bench, Bench>();

/** As they would be written in the bench file, unless it has its own. */
function extrasOf(bench: Bench): Record<string, { formula: string; unit: string }> {
  const sensor = (role: string) => [...bench.channels].find(([name]) => roleOf(bench, name) === role);
  const lacks = (role: string, unit: string, inputs: readonly string[]) =>
    ![...bench.channels.keys(), ...bench.computed.keys()].some((name) => [name, roleOf(bench, name)].includes(role)) &&
    ![...bench.computed].some(
      ([name, spec]) =>
        spec.unit.dimension === parseUnit(unit).dimension &&
        sensorsBehind(bench, name).toSorted().join() === inputs.toSorted().join(),
    );
  const extras: ReturnType<typeof extrasOf> = {};
  const [position, inlet, outlet] = ['position', 'pressure_in', 'pressure_out'].map(sensor);
  if (position) {
    const [name, { unit: own, rate = Infinity }] = position;
    const unit = own.dimension.includes('rad') ? 'rpm' : `${own.symbol}/s`;
    const corner = Math.min(SMOOTHING_HZ, rate / SAMPLES_PER_PERIOD);
    if (lacks('speed', unit, [name])) extras.speed = { formula: `lowpass(rate(${name}), ${corner} Hz)`, unit };
  }
  if (inlet && outlet && lacks('delta_p', 'Pa', [inlet[0], outlet[0]])) {
    extras.delta_p = { formula: `${inlet[0]} - ${outlet[0]}`, unit: inlet[1].unit.symbol };
  }
  return extras;
}

function extended(bench: Bench): Bench {
  const extras = Object.entries(extrasOf(bench));
  if (extras.length === 0) return bench;
  try {
    const text = changedYaml(bench.text, (document) => {
      for (const [name, channel] of extras) document.setIn(['channels', name], channel);
    });
    return { ...bench, computed: parseBench(text, bench.name).computed };
  } catch (error) {
    // The file has no room for more channels, or uses the name for something else.
    if (error instanceof InputError) return bench;
    throw error;
  }
}

/** The bench as it is watched: with speed and ΔP computed, where its sensors give them. Nothing is judged by it. */
export function watchedBench(bench: Bench): Bench {
  const watched = withExtras.get(bench) ?? extended(bench);
  withExtras.set(bench, watched);
  return watched;
}
