import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBench } from '../../../analysis/rigs/index.js';
import { decodeFrame, encodeFrame } from '../../../ingest/protocol/frame.js';
import { Devices } from '../../../ingest/recorder/devices.js';
import { loadBench } from '../../../lab/site/benches.js';

const NOW = 1_800_000_000_000_000;
const benchOf = (more) => parseBench(`version: 1\nname: rig\nrig: generic\n${more}`, 'rig.yaml');

/** Gives messages, each a payload or a topic and a payload, that all arrive in one microsecond. */
function read(bench, ...messages) {
  const [samples, reasons] = [[], []];
  const onFrame = (frame) => {
    for (const { timesUs, columns, stampedOnArrival = false } of decodeFrame(encodeFrame(frame)).blocks) {
      for (const { name, unit, values } of columns) {
        for (const [i, value] of values.entries()) {
          samples.push({ source: frame.source, name, value, unit, time: timesUs[i] - NOW, stampedOnArrival });
        }
      }
    }
  };
  const devices = new Devices({ bench, onFrame, setAside: ({ reason }) => reasons.push(reason), complain: () => {} });
  for (const message of messages) {
    const [topic, payload] = Array.isArray(message) ? message : [`benchcert/${bench.name}/json`, message];
    devices.receive(topic, Buffer.from(payload), NOW);
  }
  devices.flush();
  return { samples, reasons, shown: samples.map(({ name, value, unit }) => `${name} ${value} ${unit}`.trim()) };
}

const generic = loadBench('generic');

test("values are in the bench file's units, or else in SI", () => {
  const message = '\ufeff{"speed": 2, "pressure_in": "3.5", "brake_command": true, "torque": null}\r\n\0';
  expect(read(generic, message).shown).toEqual(['speed 2 m/s', 'pressure_in 3.5 Pa', 'brake_command 1']);
  const rotary = benchOf('channels: { position: { unit: deg }, pressure_in: { unit: psi } }');
  expect(read(rotary, message).shown).toEqual(['speed 2 rad/s', 'pressure_in 3.5 psi', 'brake_command 1']);
});

test.each([
  '1800000000.25',
  '1800000000250',
  '1800000000250000',
  '1800000000250000000',
  '"1800000000250"',
  '"2027-01-15T08:00:00.25Z"',
  '"2027-01-15T05:00:00.250000-03:00"',
  '"2027-01-15 08:00:00.25"',
])('the time %s is understood', (time) => {
  const { samples } = read(generic, `{"time": ${time}, "speed": 1}`);
  expect(samples).toMatchObject([{ time: 250_000, stampedOnArrival: false }]);
});

test.each([
  ['{"speed": nanny}', /is not JSON/],
  ['12', /must be an object/],
  ['{"speed": "fast"}', /speed is "fast"/],
  ['{"speed": "1,250"}', /not a plain number/],
  ['{"speed": 1e999}', /speed is Infinity/],
  ['{"constructor": 1}', /"constructor" is not a channel/],
  ['{"time": 51234, "speed": 1}', /set the device's clock/],
  [`{"speed": ${'['.repeat(1e5)}${']'.repeat(1e5)}}`, /speed is a list/],
  [`{"speed": 1}${' '.repeat(2 ** 20)}`, /over the limit/],
])('bad message %# is set aside while the rest flow', (bad, reason) => {
  const { shown, reasons } = read(generic, '{"speed": 1}', bad, '{"speed": 2}');
  expect([shown, reasons]).toEqual([['speed 1 m/s', 'speed 2 m/s'], [expect.stringMatching(reason)]]);
});

test.each(['nan', 'NaN', '-nan(ind)', 'inf', '-Infinity', 'ovf', '"inf"'])('%s costs only its own field', (word) => {
  const { shown, reasons } = read(generic, `[{"torque":${word},"speed":2}, {"speed":3, "torque": ${word} }]`);
  expect([shown, reasons]).toEqual([['speed 2 m/s', 'speed 3 m/s'], []]);
});

test('nan within a key or a text stays as it is', () => {
  const bench = benchOf('topics: [{ topic: a, channel: speed, path: info.nan }]');
  expect(read(bench, ['a', '{"t": "\\" inf", "x": nan, "info": {"nan": 4}}']).shown).toEqual(['speed 4 m/s']);
});

test("a topic's words become a command, and no other is guessed at", () => {
  const bench = benchOf('topics: [{ topic: a, channel: brake_command, values: { Closed: 1, open: 0, 2: true } }]');
  const { samples, reasons } = read(
    bench,
    ...['closed', '"OPEN"', 'ajar', 'on', 'nan', '2'].map((word) => ['a', word]),
  );
  expect(samples.map(({ value }) => value)).toEqual([1, 0, 1]);
  expect(reasons).toEqual([
    expect.stringMatching(/"ajar", not one of .*closed, open/),
    expect.stringContaining('"on"'),
  ]);
});

test('the good part of a message is kept, and a stray key is counted once', () => {
  const { shown, reasons } = read(generic, '[{"speed":1,"rssi":-60}]', '{"speed":2,"rssi":-61}', '[7,{"speed":3}]');
  expect(shown).toEqual(['speed 1 m/s', 'speed 2 m/s', 'speed 3 m/s']);
  expect(reasons).toEqual([expect.stringContaining('rssi'), expect.stringContaining('must be an object')]);
});

test("a list with no times is spread at the channel's rate, and no two stamps are the same", () => {
  const bench = benchOf('channels: { speed: { unit: rpm, rate: 100 Hz } }');
  const { samples } = read(bench, '[{"speed":1},{"speed":2},{"speed":3}]', '{"speed":4}', '{"speed":5}');
  expect(samples.map(({ time }) => time)).toEqual([-20_000, -10_000, 0, 1, 2]);
  expect(samples.every((sample) => sample.stampedOnArrival)).toBe(true);
});

test('whatever its times do, every value ends up in a valid frame, in order', () => {
  const times = fc.array(fc.option(fc.integer({ min: -3, max: 3 })), { maxLength: 30 });
  const property = fc.property(times, (offsets) => {
    const messages = offsets.map((us, speed) => JSON.stringify({ time: us === null ? undefined : NOW + us, speed }));
    expect(read(generic, ...messages).samples.map(({ value }) => value)).toEqual(offsets.map((_, i) => i));
  });
  fc.assert(property, { seed: 4 });
  const long = JSON.stringify(Array.from({ length: 60_000 }, () => ({ speed: 1 })));
  expect(read(generic, long, long).samples).toHaveLength(120_000);
});

test('mapped topics take a bare value or a JSON path', () => {
  const bench = benchOf(`topics:
  - { topic: plant/rpm, channel: speed, unit: rpm }
  - { topic: plant/relay, channel: brake_command }
  - { topic: tele/io, channel: pressure_in, path: '$.ANALOG.values[1]', time: ts }
  - { topic: tele/io, channel: torque, path: "['n.m']" }`);
  const { samples, reasons } = read(
    bench,
    ['plant/rpm', '12,5\n'],
    ['plant/relay', 'ON'],
    ['tele/io', '{"ts": 1800000001, "ANALOG": {"values": [1, 2]}, "n.m": 3}'],
    ['tele/io', '{"other": 1}'],
  );
  expect(samples).toMatchObject([
    { source: 'plant-rpm', name: 'speed', value: 12.5, unit: 'rpm' },
    { name: 'brake_command', value: 1 },
    { name: 'torque', value: 3, time: 0, stampedOnArrival: true },
    { source: 'tele-io', name: 'pressure_in', value: 2, unit: 'Pa', time: 1e6, stampedOnArrival: false },
  ]);
  expect(reasons).toEqual([expect.stringContaining('nothing at')]);
});

test.each([
  ['{ topic: a/#, channel: speed }', /must name one topic/],
  ['{ topic: benchcert/rig/run, channel: speed }', /own topics/],
  ['{ topic: a, channel: brake_command, values: { open: yes } }', /must be a plain number/],
  ['{ topic: a, channel: brake_command, values: { open: 1, OPEN: 0 } }', /a word twice/],
  ['{ topic: a, channel: speed, unit: bar }', /bar/],
  ['{ topic: a, channel: speed, path: "a..b" }', /not a JSON path/],
  ['{ topic: a, channel: speed }, { topic: b, channel: speed }', /a channel twice/],
])('the bench file refuses the topic %s', (topic, problem) => {
  expect(() => benchOf(`topics: [${topic}]`)).toThrow(problem);
});

test('a converted channel keeps its raw readings, and a broken loop gives no value', () => {
  const bench = benchOf(
    'channels: { pressure_in: { unit: bar, range: [0 bar, 400 bar], conversion: { type: 4-20mA } } }',
  );
  const { shown } = read(bench, '{"pressure_in": 12}', '{"pressure_in": 0}');
  expect(shown).toEqual([
    'pressure_in_raw 12 mA',
    'pressure_in_raw 0 mA',
    'pressure_in 200 bar',
    'pressure_in NaN bar',
  ]);
});
