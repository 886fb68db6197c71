import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseBench } from '../../analysis/index.js';
import { InputError } from '../../core/errors.js';
import { loadBench, shippedBenchNames } from '../../lab/site/benches.js';
import { tempFolder } from '../support/temp.js';

const HEAD = 'version: 1\nname: winch\nrig: generic\n';

function errorsIn(text: string): string[] {
  try {
    parseBench(text, 'b.yaml');
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return (error as Error).message.split('\n');
  }
  return [];
}

describe('a bench file', () => {
  test.each(shippedBenchNames())('%s loads under its own name', (name) => {
    expect(loadBench(name).name).toBe(name);
  });

  test('is read into SI', () => {
    const { channels } = parseBench(
      `${HEAD}channels:
  pressure_in: { unit: psi, range: [0 psi, 400 bar], accuracy: 0.25 % of span + 0.1 % of reading, rate: 2 kHz }
  temperature: { unit: °F, accuracy: 1.8 °F }`,
      'b.yaml',
    );
    expect(channels.get('pressure_in')).toMatchObject({
      range: [0, 4e7],
      rate: 2000,
      accuracy: { absolute: 1e5, ofReading: 0.001 },
    });
    expect(channels.get('temperature')?.accuracy?.absolute).toBeCloseTo(1, 12);
  });

  test('has all its mistakes reported at once, by line', () => {
    const errors = errorsIn(`${HEAD}channels:
  speed: { unit: bar }
  pressure_in:
    unit: bar
    range: [0 bar, 400]
    acuracy: 1 bar
  Flow: { unit: gpm }
procedures:
  motion:
    requirements:
      - { metric: braking_time, max: 3 m, source: drawing }
      - { metric: peak_delta_p, max: 1800 pzi }
      - { metric: colour, max: 1 s, source: drawing }
  dance: {}
`);
    expect(errors).toEqual([
      expect.stringMatching(/^b.yaml:5: channels.speed.unit: "bar" is a pressure, but a speed or an angular speed/),
      expect.stringMatching(/^b.yaml:8: .*"400" has no unit/),
      expect.stringMatching(/^b.yaml:9: .*acuracy: is not a known key/),
      expect.stringMatching(/^b.yaml:10: channels.Flow: is not a channel name/),
      expect.stringMatching(/^b.yaml:14: .*"3 m" is a length, but a time is needed/),
      expect.stringMatching(/^b.yaml:15: .*source: is missing/),
      expect.stringMatching(/^b.yaml:15: .*unknown unit "pzi"/),
      expect.stringMatching(/^b.yaml:16: .*"colour" is not one of/),
      expect.stringMatching(/^b.yaml:17: procedures.dance: is not one of motion/),
    ]);
  });

  test("has its rig's parameters checked for dimension", () => {
    const text = loadBench('brake-dynamometer').text.replace('314.2 kg·m²', '389 lbf·in').replace('1500 rpm', '25 Hz');
    const lineOf = (part: string) => text.split('\n').findIndex((line) => line.includes(part)) + 1;
    expect(errorsIn(text)).toEqual([
      expect.stringMatching(`^b.yaml:${lineOf('389')}: .*a moment of inertia is needed`),
      expect.stringMatching(`^b.yaml:${lineOf('25 Hz')}: .*an angular speed is needed`),
    ]);
  });

  test.each([
    ['', /the file: must be a set of keys/],
    ['name: [a', /^b.yaml:1: /],
    [HEAD.replace('1', '2'), /reads version 1/],
    [HEAD.replace('winch', 'a/#'), /only letters, digits/],
    [`${HEAD}name: twice`, /^b.yaml:4: .*unique/],
    [`${HEAD}parameters: ${'['.repeat(40)}${']'.repeat(40)}`, /nested deeper/],
    [`${HEAD}parameters: ${'['.repeat(20_000)}`, /b.yaml/],
    [`${HEAD}# ${'x'.repeat(300_000)}`, /256 KiB/],
    [`${HEAD}channels: { speed: { unit: rpm, accuracy: 1 % } }`, /needs "of reading" or "of span"/],
    [`${HEAD}channels: { speed: { unit: rpm, accuracy: 1 % of span } }`, /give a range/],
    [
      `${HEAD}channels: { speed: { unit: rpm } }\nprocedures: { stop: { predictions: { braking_distance: 3 m } } }`,
      /an angle is needed/,
    ],
  ])('is refused with a reason: case %#', (text, reason) => {
    expect(errorsIn(text).join('\n')).toMatch(reason);
  });

  test.each(['utf16le', 'latin1'] as const)('saved as %s with CRLF reads the same', (encoding) => {
    const path = join(tempFolder(), 'b.yaml');
    const text = `${HEAD}title: Presión\nchannels: { temperature: { unit: °C } }\n`.replaceAll('\n', '\r\n');
    writeFileSync(path, Buffer.from(encoding === 'utf16le' ? `\ufeff${text}` : text, encoding));
    expect(loadBench(path).title).toBe('Presión');
    expect(loadBench(path).channels.get('temperature')?.unit.offset).toBe(273.15);
  });
});
