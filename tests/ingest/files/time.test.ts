import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeMapping } from '../../../ingest/files/index.js';
import { readWith, samplesOf } from './support.js';

const timed = (header, ...times) => `${header};speed [m/s]\n${times.map((time) => `${time};1\n`).join('')}`;
const timesOf = ({ recording }) => [...recording.channels.get('speed').time];
const us = (iso) => Date.parse(iso) * 1000;

test.each([
  '31/03/2026 14:05:09',
  '3/31/2026 2:05:09 PM',
  '31.03.2026 14:05:09,000',
  '31/3/2026, 2:05:09 p. m.',
  '2026/3/31 14:05:09',
  '31-Mar-26 14:05:09:000',
  'March 31st, 2026 2:05:09pm',
  'Tue, 31 Mar 2026 17:05:09 GMT',
  'martes, 31 de marzo de 2026 14:05:09',
  '20260331T140509',
])('%s is the same instant', async (cell) => {
  const { recording } = await readWith(timed('Fecha', cell), { timezone: 'America/Argentina/Cordoba' });
  expect(recording.startUs).toBe(us('2026-03-31T17:05:09Z'));
});

test('any instant that Intl writes, in English or Spanish, is read back', async () => {
  const locales = fc.constantFrom(['en-US', 'mdy'], ['en-GB', 'dmy'], ['es-ES', 'dmy'], ['es-MX', 'dmy']);
  const months = fc.constantFrom('numeric', 'short', 'long');
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 0, max: 2e9 }), locales, months, async (seconds, [locale, dateOrder], month) => {
      const date = new Date(seconds * 1000);
      const day = date.toLocaleDateString(locale, { timeZone: 'UTC', day: 'numeric', month, year: 'numeric' });
      const clock = date.toLocaleTimeString(locale, {
        timeZone: 'UTC',
        timeStyle: 'medium',
        hourCycle: seconds % 2 ? 'h12' : 'h23',
      });
      const { recording } = await readWith(timed('time', `${day} ${clock}`), { timezone: 'UTC', dateOrder });
      expect(recording.startUs).toBe(seconds * 1e6);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a later row settles whether day or month is first', async () => {
  const result = await readWith(timed('time', '12/02/2026 23:59:59', '13/02/2026 00:00:01'), { timezone: '+01:00' });
  expect([result.recording.startUs, timesOf(result)]).toEqual([us('2026-02-12T22:59:59Z'), [0, 2]]);
});

test('date and time may have a column each', async () => {
  const content = timed('Fecha;Hora', '01/02/2026;11:59:59 PM', '02/02/2026;12:00:01 AM');
  const result = await readWith(content, { timezone: 'UTC', dateOrder: 'dmy' });
  expect([result.recording.startUs, timesOf(result)]).toEqual([us('2026-02-01T23:59:59Z'), [0, 2]]);
});

test('with no zone the test is undated, and the mapping says what is known', async () => {
  const { recording, mapping } = await readWith(timed('time', '31/03/2026 23:30:00'));
  expect(recording.startUs).toBeNull();
  expect(describeMapping(mapping)).toMatch(/starts at 2026-03-31 23:30:00 in an unknown time zone; give --timezone/);
});

test.each([
  ['midnight', timed('time', '23:59:59.5', '00:00:00.5'), {}, [0, 1]],
  ['the hour, in minutes and seconds', timed('time', '59:59.5', '00:00.5'), {}, [0, 1]],
  // In 2026, Spain's clocks go forward on 29 March and back on 25 October.
  [
    'clocks going forward',
    timed('time', '2026-03-29 01:59:59', '2026-03-29 03:00:00'),
    { timezone: 'Europe/Madrid' },
    [0, 1],
  ],
  [
    'clocks going back',
    timed('time', '2026-10-25 02:59:59', '2026-10-25 02:00:00', '2026-10-25 02:59:59'),
    { timezone: 'Europe/Madrid' },
    [0, 1, 3600],
  ],
  ['a skipped sample', timed('Muestra', 0, 1, 3), { rate: 100 }, [0, 0.01, 0.03]],
  ['rows with no time column', 'speed [m/s]\n1\n2\n3\n', { rate: 4 }, [0, 0.25, 0.5]],
  ['a time too coarse to use', timed('time [s]', 0, 0, 0), { rate: 4, map: ['time=-'] }, [0, 0.25, 0.5]],
])('time runs on across %s', async (_, content, options, times) => {
  expect(timesOf(await readWith(content, options))).toEqual(times);
});

test.each([
  [timed('time', '10/11/12 10:00:00'), {}, /dmy for 2012-11-10, or mdy for 2012-10-11, or ymd for 2010-11-12/],
  [timed('time', '13/02/2026 10:00:00'), { dateOrder: 'mdy' }, /no date under --date-order mdy/],
  [timed('time', '13/02/2026 10:00:00', '02/14/2026 10:00:00'), {}, /line 3.*another order/],
  [timed('time', '10:05', '10:06'), {}, /hours and minutes, or minutes and seconds/],
  [timed('time', '12:59:59', '01:00:00'), {}, /goes back/],
  [timed('time', '2026-10-25 02:59:59', '2026-10-25 02:00:00'), {}, /put back, give --timezone/],
  [timed('time', '2026-10-25 02:30:00'), { timezone: 'Europe/Madrid' }, /showed this time twice/],
  [timed('time', '2026-03-29 02:30:00'), { timezone: 'Europe/Madrid' }, /skipped/],
  [timed('time [s]', 0), { timezone: 'CST' }, /not a time zone/],
  [timed('time', 1, 2), {}, /no unit.*--rate/],
  [timed('time', 0.5, 1), { rate: 10 }, /no unit/],
  ['speed [m/s]\n1\n2\n\n3\n', { rate: 4 }, /line 4.*breaks the count/],
  ['time [s];speed [m/s]\n0;1,250\n', {}, /--decimal point if it is 1250, or --decimal comma/],
  ['time [s];speed [m/s]\n0;1,250\n1;1,5\n', { decimal: '.' }, /line 3.*decimal comma, against --decimal/],
])('question %# is asked by name', async (content, options, message) => {
  await expect(readWith(content, options)).rejects.toThrow(message);
});

test.each([
  ['.', 1250],
  [',', 1.25],
])('--decimal %s makes 1,250 %d', async (decimal, value) => {
  expect(samplesOf(await readWith('time [s];speed [m/s]\n0;1,250\n', { decimal })).speed).toEqual([[0, value]]);
});
