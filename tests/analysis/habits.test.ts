import { expect, test } from 'vitest';
import { type Case, expectReadTruly, NO_COMMANDS, play, SEEDS } from '../support/scenarios.js';

const GENERIC = { judged: ['start acceleration_time max', 'stop braking_distance max'] };
const DYNAMOMETER = { rig: 'dynamometer', judged: ['stop mean_deceleration min', 'stop braking_time max'] } as const;
const LOW = { active: 'low' };

const HABITS: Record<string, Partial<Case>> = {
  'ordinary sensors': {},
  'a pulse tachometer': { scenarios: ['tachometer'] },
  'a pulse tachometer that misses pulses': { scenarios: ['tachometer', 'missed-pulses'], finding: 'spike' },
  'missed pulses': { scenarios: ['missed-pulses'], finding: 'spike' },
  'a burst': { scenarios: ['burst'], finding: 'spike' },
  'a sentinel': { scenarios: ['sentinel'], finding: 'spike' },
  'ripple once a turn': { scenarios: ['ripple'] },
  'mains hum': { scenarios: ['hum'] },
  'a drifting zero': { scenarios: ['drift'] },
  'commands that are active low': { channels: { drive_command: LOW, brake_command: LOW } },
  'a lagging speed sensor': { channels: { speed: { lag: '40 ms' } } },
};

for (const [rig, base] of Object.entries({ generic: GENERIC, dynamometer: DYNAMOMETER })) {
  test.each(Object.entries(HABITS))(`${rig}: %s`, (_, habit) => expectReadTruly({ ...base, ...habit }));
}

test.each<[string, Case]>([
  // Only 15 readings fall within this stop.
  ['generic: held samples', { ...GENERIC, scenarios: ['held'], unsettled: true }],
  ['dynamometer: held samples', { ...DYNAMOMETER, scenarios: ['held'] }],
  [
    'generic: hammer through a lagging gauge',
    { scenarios: ['hammer'], channels: { pressure_out: { lag: '30 ms' } }, judged: ['stop peak_delta_p max'] },
  ],
  [
    // The truth counts from the command. The pressure passes 10 % of its rise later, by 3 % of the distance.
    'dynamometer: back pressure, with no commands',
    { ...DYNAMOMETER, scenarios: ['back-pressure'], channels: NO_COMMANDS, slack: 0.035 },
  ],
])('%s', (_, habit) => expectReadTruly(habit));

test.each(SEEDS)('a stop is timed from a brake pressure that rests above zero (seed %i)', (seed) => {
  const [plain, raised] = [[], ['back-pressure']].map(
    (scenarios) => play({ rig: 'dynamometer', scenarios, channels: NO_COMMANDS }, seed).judge().events[0],
  );
  expect(raised.onset_rule).toBe('brake_pressure');
  expect(Math.abs(raised.start_s - plain.start_s)).toBeLessThan(0.005);
});

test.each(SEEDS)('an inverted command that is not declared is named, and hides no failure (seed %i)', (seed) => {
  const { recording, truth } = play({ channels: { drive_command: LOW, brake_command: LOW } }, seed);
  const limit = { metric: 'braking_time', max: 0.97 * truth.metrics.braking_time };
  const { verdict, findings } = play({}, seed).judge([limit], recording);
  expect(verdict).not.toBe('pass');
  expect(JSON.stringify(findings)).toContain('active: low');
});
