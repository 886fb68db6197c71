import { parseBench } from '../../analysis/index.js';

export const SENSORS = `
  speed: { unit: m/s, accuracy: 0.1 % of reading }
  pressure_in: { unit: bar, range: [0 bar, 400 bar], accuracy: 0.25 % of span }
  pressure_out: { unit: bar, range: [0 bar, 400 bar], accuracy: 0.25 % of span }
  drive_command: {}`;

/** A generic bench with requirements written like `metric: braking_time, max: 1 s`. */
export function lawBench(requirements: string[] = [], { channels = SENSORS, top = '', procedure = '' } = {}) {
  const list = requirements.map((requirement) => `{ ${requirement}, source: test }`).join(', ');
  return parseBench(
    `version: 1\nname: law\nrig: generic\n${top}\nchannels: ${channels}\nprocedures: { motion: { requirements: [${list}], ${procedure} } }`,
    'law.yaml',
  );
}

export const ALL = { speed: {}, pressure_in: {}, pressure_out: {}, drive_command: {} };

export const codesOf = (result) => result.findings.map(({ code }) => code).filter((code) => code !== 'assumed');
