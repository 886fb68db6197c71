import { parseBench } from '../../analysis/index.js';
import { parseUnit, siSymbol, toSi } from '../../core/units.js';
import { seededRandom } from '../../fixtures/simulators/random.js';

/** A generic bench with one procedure of its own. Each part is YAML in flow style, without its braces. */
export const ownBench = ({ constants = '', channels, windows = '', metrics, more = '', name = 'test' }) =>
  parseBench(
    `version: 1\nname: own\nrig: generic\nconstants: { ${constants} }\nchannels: { ${channels} }\nprocedures:\n  ${name}:\n` +
      `    windows: { ${windows} }\n    metrics: { ${metrics} }\n    ${more}`,
    'own.yaml',
  );

interface Law {
  unit: string;
  at: (time: number) => number;
  rate?: number;
  /** In its unit, like `offset` and `step`. */
  noise?: number;
  /** Of a first-order filter on the noise, in samples. */
  slow?: number;
  gain?: number;
  offset?: number;
  step?: number;
  keep?: (time: number) => boolean;
}

/** Simulated channels, each from a law of time in its own unit. */
export function recordingFrom(seconds: number, laws: Record<string, Law>, seed = 1) {
  const channels = Object.entries(laws).map(([name, law]) => {
    const { rate = 50, noise = 0, slow = 0, gain = 0, offset = 0, step, keep = () => true } = law;
    const [unit, { normal }] = [parseUnit(law.unit), seededRandom(seed, name)];
    const time = Float64Array.from({ length: Math.floor(seconds * rate) + 1 }, (_, i) => i / rate).filter(keep);
    const kept = slow && Math.exp(-1 / slow);
    let wander = normal();
    const values = time.map((t) => {
      wander = kept * wander + Math.sqrt(1 - kept ** 2) * normal();
      const read = law.at(t) * (1 + gain) + offset + noise * wander;
      return toSi(step ? step * Math.round(read / step) : read, unit);
    });
    return [name, { time, values, unit: siSymbol(unit), givenUnit: law.unit }];
  });
  return { startUs: null, simulated: true, findings: [], channels: new Map(channels) };
}

/** Straight lines between `[time, value]` corners, held beyond the ends. */
export const through =
  (...corners: [number, number][]) =>
  (time: number) => {
    const next = corners.findIndex(([at]) => at > time);
    if (next <= 0) return corners.at(next)[1];
    const [[t0, v0], [t1, v1]] = [corners[next - 1], corners[next]];
    return v0 + ((v1 - v0) * (time - t0)) / (t1 - t0);
  };
