import { expect, test } from 'vitest';
import { isOwnHost } from '../../../dashboards/console/server/guard.js';
import { consoleSettingsOf } from '../../../lab/console/settings.js';
import { benchStateOf, influxStateOf } from '../../../lab/console/status.js';

const BENCHCERT_CONSOLE_TOKEN = '0123456789abcdef';

test.each(['0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example', '127.999.0.1'])('%s needs a token', (host) => {
  expect(() => consoleSettingsOf({}, { host }, {})).toThrow(/needs a token/);
  expect(() => consoleSettingsOf({}, {}, { BENCHCERT_CONSOLE_HOST: host })).toThrow(/needs a token/);
  expect(() => consoleSettingsOf({ console: { host } }, {}, {})).toThrow(/needs a token/);
  expect(consoleSettingsOf({}, { host }, { BENCHCERT_CONSOLE_TOKEN }).host).toBe(host);
});

test('only a port that nobody asked for may give way, and weak settings are refused', () => {
  expect(consoleSettingsOf({}, {}, {})).toMatchObject({ host: '127.0.0.1', port: 8470, anyPort: true });
  expect(consoleSettingsOf({ console: { port: 1 } }, { port: '2' }, {})).toMatchObject({ port: 2, anyPort: false });
  expect(() => consoleSettingsOf({}, { port: '65536' }, {})).toThrow(/--port/);
  expect(() => consoleSettingsOf({}, {}, { BENCHCERT_CONSOLE_TOKEN: 'short' })).toThrow(/at least 16/);
  expect(() => consoleSettingsOf({ console: { names: ['lab.example'] } }, {}, {})).toThrow(/needs a token/);
});

test('off loopback it answers to addresses and to its own names', () => {
  const knows = (header) => isOwnHost(header, { host: '0.0.0.0', names: ['Lab.example'] });
  expect(['192.0.2.1:8470', '[2001:db8::1]:80', 'lab.example', 'LOCALHOST.'].filter((one) => !knows(one))).toEqual([]);
  expect(['other.example', 'lab.example.other.example', 'a@localhost', '', undefined].filter(knows)).toEqual([]);
});

const NOW = 1e9;
const source = (name, silent, channel, more = {}) => {
  const channels = [{ name: channel }];
  return { name, lastHeardUs: NOW - silent * 1e6, rate: 1000, clockOffsetS: 0, channels, disagreements: [], ...more };
};
const dataOf = (sources, reachUs = undefined) =>
  benchStateOf({ timeUs: NOW, sources, runs: [] }, { simulated: false, reachUs: () => reachUs }).data;

test('a bench is live only while every channel is of now', () => {
  const speed = source('a', 0.1, 'speed');
  expect(dataOf([speed])).toBe('live');
  expect(dataOf([speed, source('b', 3, 'torque')])).toBe('stale');
  expect(dataOf([speed, source('b', 11, 'torque')])).toBe('offline');
  expect(dataOf([speed, source('replaced', 11, 'speed')])).toBe('live');
  expect(dataOf([speed, source('slow', 11, 'temperature', { rate: 0.1 })])).toBe('live');
  expect(dataOf([{ ...speed, ended: true }])).toBe('offline');
  expect(dataOf([speed], NOW - 60e6), 'an emptying spool').toBe('stale');
  expect(dataOf([{ ...speed, clockOffsetS: -60 }], NOW - 60e6), 'a slow clock').toBe('live');
});

test('InfluxDB is behind when something has waited for more than 5 s', () => {
  const lagging = (ms) => ({ lagMs: () => ms, backlog: () => 7, rejectedWrites: 0 });
  const stateAt = (ms) => influxStateOf({ samples: lagging(ms), results: lagging(0) });
  expect([stateAt(4000).state, stateAt(6000)]).toEqual(['ok', { state: 'behind', backlog_frames: 7, problem: null }]);
});
