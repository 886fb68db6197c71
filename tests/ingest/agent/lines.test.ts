import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineSplitter } from '../../../ingest/agent/sources/lines/splitter.js';
import { streamSource } from '../../../ingest/agent/sources/stdin.js';
import { benchOf, gatherer, steps } from '../../support/live.js';

const CHANNELS = 'channels: { speed: { unit: rpm }, pressure_in: { unit: bar } }\n';

async function pipe(input: string | Buffer, { map = [], body = CHANNELS } = {}) {
  const { got, take, log } = gatherer();
  const source = streamSource(Readable.from([Buffer.from(input)]), { bench: benchOf(body), map, log });
  for await (const batches of source.read(new AbortController().signal)) take(batches);
  return { ...got, log: got.logged.join('\n') };
}

const CSV = 'time [s],speed,pressure_in\n0,1500,2.5\n0.01,1499.5,3\n';
const SPANISH = 'Tiempo (ms);Velocidad (rpm);Presión de entrada (kPa)\r\n0;1500;250\r\n10;1499,5;300';

test.each([
  ['a header', CSV],
  ['a byte-order mark', `\ufeff${CSV}`],
  ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
  ['Spanish in Windows-1252', Buffer.from(SPANISH, 'latin1')],
  ['a row of units', 'time\tspeed\tpressure_in\nms\trpm\tbar\n0\t1500\t2.5\n10\t1499.5\t3\n'],
  ['blanks', '# millis speed [rpm] pressure_in\r0  1500 2.5\r10 1499.5 3\r'],
  ['quotes and notes', '"time_s","speed","note","pressure_in"\n0,1500,"a, b",2.5\n0.01,"1499,5",,3\n'],
  ['pairs', 't_ms=0 speed=1500 pressure_in=2.5\nmillis:10,speed: 1499.5,\tpressure_in:3\n'],
  [
    'JSON',
    '{"time":"2020-01-01T00:00:00Z","speed":1500,"pressure_in":2.5,"x":{}}\n{"time":1577836800010,"speed":1499.5,"pressure_in":3}\n',
  ],
  ['numbered columns', '0,7,1500,2.5\n10,7,1499.5,3\n', { map: ['time=1:ms', 'speed=3', 'pressure_in=4'] }],
  ['mapped names', 'a=0 n=1500 p=250\na=10 n=1499.5 p=300\n', { map: ['time=a:ms', 'speed=n', 'pressure_in=p:kPa'] }],
  [
    'columns in the bench file',
    '65530,1500,x,2.5\n4,1499.5,y,3\n',
    {
      body: `${CHANNELS}sources: { stdin: { columns: [time, speed, "-", pressure_in], ticks: { unit: ms, bits: 16 } } }`,
    },
  ],
])('%s give the same samples', async (_, input, options) => {
  const got = await pipe(input, options);
  expect(got.values).toEqual({ speed: [1500, 1499.5], pressure_in: [2.5, 3] });
  expect(got.units).toEqual({ speed: 'rpm', pressure_in: 'bar' });
  expect(steps(got.times.speed)).toEqual([10_000]);
  expect([...got.onArrival]).toEqual([false]);
  expect(got.log).not.toMatch(/bad lines/);
});

test('bad lines are counted, and the rest flow on', async () => {
  const bad = [
    'rst:0x1,boot:0x13',
    'speed sensor ready',
    '0.02,14',
    '0.02,1,2,3',
    '0.02,err,3',
    '{"speed":',
    'speed=3',
    'x'.repeat(20_000),
  ];
  const got = await pipe(`${CSV}${bad.join('\n')}\n${CSV.split('\n')[0]}\n0.03,1498,nan\n0.04,ovf,4\n`);
  expect(got.values).toEqual({ speed: [1500, 1499.5, 1498], pressure_in: [2.5, 3, 4] });
  expect(got.log).toContain('bad lines: 8 in all');
});

test('samples with no time are marked, and a channel with no unit is reported', async () => {
  const got = await pipe('speed:1 torque:5\nspeed:2 torque:5\nbrake_command:on\n');
  expect(got.values).toEqual({ speed: [1, 2], brake_command: [1] });
  expect([...got.onArrival]).toEqual([true]);
  expect(got.log).toMatch(/torque has no unit/);
});

test('a converted channel travels with its raw readings, and a broken loop is loud', async () => {
  const body = 'channels: { pressure_in: { unit: bar, range: [0 bar, 400 bar], conversion: { type: 4-20mA } } }';
  const got = await pipe('pressure_in=12\npressure_in=0.1\npressure_in[bar]=7\n', { body });
  expect(got.values).toEqual({ pressure_in: [200, 7], pressure_in_raw: [12, 0.1] });
  expect(got.units.pressure_in_raw).toBe('mA');
  expect(got.log).toMatch(/WARNING.*pressure_in.*loop is broken/);
});

test('a thousands separator is not taken for a decimal sign', async () => {
  expect((await pipe('speed;pressure_in\n1,250;0,5\n1.498;2\n')).values.speed).toEqual([1.25]);
  expect((await pipe('speed;pressure_in\n1.250;0.5\n1,498;2\n')).log).toMatch(/"1,498" is ambiguous/);
});

test('a slow log piped at once keeps its intervals', async () => {
  expect(steps((await pipe('t [min],speed\n0,1\n1,1\n2,1\n60,1\n')).times.speed)).toEqual([60e6, 60e6, 3480e6]);
});

test('no bytes are fatal', async () => {
  const word = fc.constantFrom(
    ...'speed time t_ms pressure_in = : , ; " { } # [ ] 1 1e308 -5 0.5 psi'.split(' '),
    '\n',
    ' ',
    '\0',
  );
  const property = fc.asyncProperty(fc.array(word, { size: 'large' }), fc.uint8Array(), async (words, bytes) => {
    const got = await pipe(Buffer.concat([Buffer.from(`${CSV.repeat(30)}${words.join('')}`), bytes]));
    expect(got.values.speed.slice(0, 2)).toEqual([1500, 1499.5]);
  });
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

test('lines are the same wherever the bytes are cut', () => {
  const bytes = Buffer.from('año,1\r\nb\rc\n\nrest');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const splitter = new LineSplitter();
    const lines = [...splitter.push(bytes.subarray(0, cut)), ...splitter.push(bytes.subarray(cut)), splitter.end()];
    expect(lines).toEqual(['año,1', 'b', 'c', '', 'rest']);
  }
});

test('a wrong --map or column is refused before reading', async () => {
  await expect(pipe('', { map: ['speed=1:bar'] })).rejects.toThrow(/is a pressure/);
  await expect(pipe('', { map: ['speed'] })).rejects.toThrow(/CHANNEL=COLUMN/);
  await expect(pipe('', { body: `${CHANNELS}sources: { stdin: { columns: [sped] } }` })).rejects.toThrow(/"sped"/);
});
