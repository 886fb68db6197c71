import { describe, expect, test } from 'vitest';
import { analyse, planOf } from '../../../analysis/index.js';
import { exact } from '../../../analysis/measuring/estimate.js';
import { prepareTest } from '../../../analysis/plan.js';
import { simulate, truthOf } from '../../../fixtures/simulators/index.js';
import { seededRandom } from '../../../fixtures/simulators/random.js';
import { loadBench } from '../../../lab/site/benches.js';
import { alter, recordingOf, without } from '../../support/motion-law.js';

const bench = loadBench('hydraulic-motor');
const [PSI, LBF_IN, DEG] = [6894.757, 0.11298483, Math.PI / 180];
const near = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const grave = ({ findings }) => findings.filter(({ effect }) => effect !== 'reported').map(({ code }) => code);

function record(laws, duration, rate = 1000, noise = 1) {
  const random = seededRandom(1, 'motor');
  const time = new Float64Array(duration * rate).map((_, i) => i / rate);
  const kinds = { position: ['rad', DEG, 0.01], pressure_in: ['Pa', PSI, 3], drive_command: ['', 1, 0] };
  const channels = Object.entries(laws).map(([name, law]) => {
    const [unit, factor, sigma] = kinds[name];
    const values = time.map((t) => factor * (law(t) + noise * sigma * random.normal()));
    return [name, { time, values, unit, givenUnit: unit }];
  });
  return recordingOf(Object.fromEntries(channels));
}

const ON = 0.4996;
/** Degrees turned at 400 °/s² up to `top` °/s. At 120 °/s, 60° take 0.3 s of ramp and 0.35 s more. */
const turned = (t, top = 120) => (t < top / 400 ? 200 * Math.max(0, t) ** 2 : top * (t - top / 800));
const pressure = (t, at = 0.15) =>
  t > 0 ? Math.min(1, t / 0.1) * 1200 + 600 * Math.exp(-(((t - at) / 0.04) ** 2)) : 0;
const start = {
  position: (t) => 90 + turned(t - ON),
  pressure_in: (t) => pressure(t - ON),
  drive_command: (t) => Number(t >= ON),
};

describe('the published figures', () => {
  test('the design start', () => {
    const { predictions } = planOf(bench, 'start');
    near(predictions.output_torque.value, 9055 * LBF_IN, 1e-4);
    near(predictions.starting_torque.value, 398 * LBF_IN, 1e-3);
    near(predictions.peak_delta_p.value, 1747 * PSI, 1e-3);
    near(predictions.starting_factor.value, 398 / 495.5, 1e-3);
    near(predictions.steady_speed.value, (20 * Math.PI) / 30, 1e-9);
  });

  test('the measured mean of 0.657 s takes 445.2 lbf·in, 11.9 % above the design', () => {
    const { design } = prepareTest(bench, { procedure: 'start' });
    const torque = design.derive({ sweep_time: exact(0.657) }, 'start').starting_torque.value;
    near(torque, 445.2 * LBF_IN, 2e-4);
    expect(torque / design.predictions.starting_torque - 1).toBeCloseTo(0.119, 2);
  });

  test('lifting four discs takes 1316 sin θ psi', () => {
    near(planOf(bench, 'revolution').predictions.level_delta_p.value, 1316 * PSI, 1e-3);
  });

  test('the arm holds from no disc to four', () => {
    near(planOf(bench, 'start', { discs: '0' }).predictions.output_torque.value, 891.8 * LBF_IN, 1e-3);
    expect(() => planOf(bench, 'start', { discs: '5' })).toThrow(/at most 4 discs/);
  });
});

describe('a start', () => {
  const { drive_command, ...uncommanded } = start;
  test.each([
    ['as designed', record(start, 2)],
    ['without noise', record(start, 2, 1000, 0)],
    ['at 100 Hz', record(start, 2, 100)],
    ['at 20 kHz', record(start, 2, 20_000)],
    ['without a command', record(uncommanded, 2)],
    ['with the encoder reversed', record({ ...start, position: (t) => -start.position(t) }, 2)],
    [
      'with an angle that wraps at 180°',
      record({ ...start, position: (t) => ((start.position(t) + 180) % 360) - 180 }, 4),
    ],
    ['with an angle that wraps at 360°', record({ ...start, position: (t) => start.position(t) % 360 }, 4)],
    ['ending just after the sweep', without(record(start, 2), 1.17, 9)],
    ['with a gap after the sweep', without(record(start, 3), 1.6, 1.8)],
  ])('%s', (_, recording) => {
    const result = analyse(recording, bench);
    expect([result.verdict, result.events.length]).toEqual(['pass', 1]);
    near(result.events[0].metrics.sweep_time.value, 0.65, 0.01);
    near(result.events[0].metrics.peak_delta_p.value, 1800 * PSI, 0.01);
  });

  test('still accelerating at the end, the torque is that of the true acceleration', () => {
    const result = analyse(record({ ...start, position: (t) => 90 + turned(t - ON, 1000) }, 1.2), bench);
    expect(result.verdict).toBe('pass');
    near(result.events[0].metrics.starting_torque.value, ((389.02 * 400 * DEG + 8240.6) / 22.75) * LBF_IN, 0.002);
  });

  test('a peak late in the sweep counts', () => {
    const result = analyse(record({ ...start, pressure_in: (t) => 1.4 * pressure(t - ON, 0.55) }, 2), bench);
    expect(result.verdict).toBe('fail');
    near(result.events[0].metrics.peak_delta_p.value, 2520 * PSI, 0.01);
  });

  test.each([
    ['ends inside the sweep', without(record(start, 2), 1.05, 9), 'incomplete'],
    ['begins inside it', without(record(start, 2), 0, 0.6), 'incomplete'],
    ['begins at speed', without(record(start, 2), 0, 0.9), 'incomplete'],
    ['has a gap', without(record(start, 2), 0.9, 1), 'gap'],
    ['has a clipped peak', alter(record(start, 2), ['pressure_in'], (p) => Math.min(p, 1500 * PSI)), 'clipped'],
    ['starts from the bottom', record({ ...start, position: (t) => turned(t - ON) }, 2), 'conditions'],
    ['falls from level', record({ ...start, position: (t) => 90 - turned(t - ON) }, 2), 'conditions'],
  ])('a recording that %s is invalid', (_, recording, code) => {
    const result = analyse(recording, bench);
    expect(result.verdict).toBe('invalid');
    expect(grave(result)).toContain(code);
  });

  const eased = (t, length) => (1 - Math.cos(Math.PI * Math.min(1, Math.max(0, t / length)))) / 2;
  test('an arm that stalls short of 60° fails, with no torque claimed', () => {
    const result = analyse(record({ ...start, position: (t) => 90 + 40 * eased(t - ON, 0.6) }, 3), bench);
    expect(result.verdict).toBe('fail');
    expect(result.events[0].metrics.sweep_time.lower_bound).toBe(true);
    expect(result.events[0].metrics.starting_torque).toBeUndefined();
  });

  test('a good start hides neither a cut second one nor one that never moves', () => {
    const twice = (second) => ({
      position: (t) => 90 + 360 * (eased(t - ON, 3) + second * eased(t - ON - 5, 3)),
      pressure_in: (t) => (t % 5 < 3.5 ? pressure((t % 5) - ON) : 20),
      drive_command: (t) => Number(t % 5 >= ON && t % 5 < 3.5),
    });
    const outcomes = [record(twice(1), 10), record(twice(1), 6), record(twice(0), 10)].map((one) =>
      analyse(one, bench),
    );
    expect(outcomes.map(({ verdict, events }) => `${verdict} ${events.length}`)).toEqual([
      'pass 2',
      'invalid 2',
      'fail 2',
    ]);
  });
});

describe('a revolution', () => {
  /** 120 °/s on the way up, and `falling(turn)` on the way down. */
  function turning(falling, duration) {
    let angle = 100;
    const position = () => {
      angle += (angle % 360 < 180 ? 120 : falling(Math.floor(angle / 360))) / 200;
      return angle % 360;
    };
    const pressure_in = (t) => 50 + 1266 * Math.max(0, Math.sin((100 + 120 * t) * DEG));
    return analyse(record({ position, pressure_in }, duration, 200), bench, { procedure: 'revolution' });
  }

  test('even turns pass, and ΔP with the arm level is as predicted', () => {
    const { verdict, events } = turning(() => 120, 9);
    expect([verdict, events.length]).toEqual(['pass', 2]);
    near(events[1].metrics.rising_speed.value, 120 * DEG, 0.001);
    near(events[1].metrics.level_delta_p.value, 1316 * PSI, 0.005);
  });

  test('falling 20 % faster fails', () => {
    const { verdict, events } = turning(() => 144, 9);
    expect(verdict).toBe('fail');
    near(events[0].metrics.speed_ratio.value, 1.2, 0.005);
    near(events[0].metrics.overrun.value, 0.2, 0.02);
  });

  test('less than a whole turn is incomplete, and so is a runaway that the recording cuts', () => {
    expect(grave(turning(() => 120, 4))).toContain('incomplete');
    expect(grave(turning((turn) => (turn < 2 ? 120 : 170), 7.4))).toContain('incomplete');
  });
});

describe('the simulator', () => {
  test.each([
    ['start', '4', undefined, []],
    ['start', '0', undefined, []],
    ['start', '4', 'worn-pump', ['sweep_time']],
    ['revolution', '4', undefined, []],
    ['revolution', '0', undefined, []],
    ['revolution', '4', 'loose-brake-valve', ['speed_ratio']],
    ['revolution', '4', 'worn-pump', ['speed_ratio']],
  ])('%s with %s discs, fault %s', (procedure, discs, fault, failing) => {
    for (const seed of [1, 2, 3]) {
      const simulation = { bench, procedure, setup: planOf(bench, procedure, { discs }).setup, seed, fault };
      const result = analyse(simulate(simulation), bench, { procedure, settings: { discs } });
      expect([result.verdict, grave(result)]).toEqual([fault ? 'fail' : 'pass', []]);
      expect([
        ...new Set(result.checks.filter(({ verdict }) => verdict !== 'pass').map(({ metric }) => metric)),
      ]).toEqual(failing);
      for (const [name, truth] of Object.entries(truthOf(simulation).metrics)) {
        const { value, uncertainty } = result.events[0].metrics[name];
        expect(Math.abs(value - truth), name).toBeLessThan(1.5 * uncertainty);
      }
    }
  });
});
