import { expect, test } from 'vitest';
import { alter } from '../support/motion-law.js';
import { type Case, expectReadTruly, kindsOf, NO_COMMANDS, play, SEEDS } from '../support/scenarios.js';

const STOP = ['stop braking_time max', 'stop braking_distance max'];
const SNUB = ['snub final_speed max', 'stop initial_speed max'];

/** Each is tried with its commands and without. */
const MOTIONS: Record<string, Case> = {
  'no-plateau': { judged: ['start steady_speed min', 'stop braking_time max'] },
  hesitation: { judged: ['start acceleration_time max', 'start steady_speed max'] },
  staircase: { judged: ['start steady_speed min', 'stop braking_time max'] },
  overshoot: { judged: ['start steady_speed min', 'start rise_time max'] },
  'two-stage': { judged: STOP },
  shelf: { judged: STOP },
  'anti-skid': { judged: STOP },
  'slow-stop': { judged: ['stop braking_time max'] },
  // The speed eases into its lower level, so the end of these snubs is not sharp.
  'two-speed': { judged: SNUB, slack: 0.03 },
  snubs: { judged: SNUB, slack: 0.02 },
};

test.each(Object.entries(MOTIONS))('generic: %s', (name, motion) => expectReadTruly({ ...motion, scenarios: [name] }));

// The truth counts from the command. The speed answers it 15 to 20 ms later, which is up to 6 % of a stop's distance.
test.each(Object.entries(MOTIONS))('generic, with no commands: %s', (name, motion) =>
  expectReadTruly({ ...motion, scenarios: [name], channels: NO_COMMANDS, slack: 0.06 }),
);

const BRAKING = ['no-plateau', 'two-stage', 'shelf', 'anti-skid'];
const DYNAMOMETER = { rig: 'dynamometer', judged: ['stop mean_deceleration min'] } as const;

test.each(BRAKING)('dynamometer: %s', (name) => expectReadTruly({ ...DYNAMOMETER, scenarios: [name] }));

// The truth counts from the command. The pressure passes 10 % of its rise later, by up to 3.5 % of the distance.
test.each(BRAKING)('dynamometer, by its brake pressure: %s', (name) =>
  expectReadTruly({ ...DYNAMOMETER, scenarios: [name], channels: NO_COMMANDS, slack: 0.035 }),
);

test.each<[string, Case]>([
  ['hammer', { judged: ['stop peak_delta_p max'] }],
  ['overshoot', { judged: ['start peak_delta_p max'] }],
  ['heat-soak', { rig: 'dynamometer', judged: ['stop peak_temperature max'] }],
])('the peak of %s', (name, peak) => expectReadTruly({ ...peak, scenarios: [name] }));

test.each(SEEDS)('a load that creeps on has not stopped (seed %i)', (seed) => {
  for (const channels of [{}, NO_COMMANDS]) {
    const result = play({ scenarios: ['creep'], channels }, seed).judge([{ metric: 'braking_time', max: 2 }]);
    expect.soft(kindsOf(result)).toEqual(['start', 'snub']);
    expect.soft(result.verdict).not.toBe('pass');
  }
});

test.each(SEEDS)('a limit on a peak that names no event holds in mid-stroke (seed %i)', (seed) => {
  const { truth, recording, judge } = play({ scenarios: ['load-peak'] }, seed);
  const [inlet, outlet] = ['pressure_in', 'pressure_out'].map((name) =>
    truth.signals.find(({ channel }) => channel === name),
  );
  const peak = Math.max(...recording.channels.get('speed').time.map((time) => inlet.at(time) - outlet.at(time)));
  const tight = { metric: 'peak_delta_p', max: 0.97 * peak };
  expect.soft(kindsOf(judge())).toEqual(['start', 'stop']);
  expect.soft(judge([tight]).verdict).toBe('fail');
  expect.soft(judge([{ ...tight, max: 1.1 * peak }]).verdict).toBe('pass');
  expect.soft(judge([{ ...tight, event: 'stop' }]).verdict).toBe('pass');
});

test.each(SEEDS)('a temperature that is still rising at the end is a lower bound (seed %i)', (seed) => {
  const { truth, recording, judge } = play({ rig: 'dynamometer', scenarios: ['heat-soak'] }, seed);
  const { braking_time, peak_temperature } = truth.events[0].metrics;
  const cut = alter(recording, 'all', (value, time) => (time < braking_time + 6 ? value : undefined));
  const { verdict, events } = judge([{ metric: 'peak_temperature', max: 0.97 * peak_temperature }], cut);
  expect.soft(verdict).not.toBe('pass');
  expect.soft(events[0].metrics.peak_temperature.lower_bound).toBe(true);
});
