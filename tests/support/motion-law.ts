import type { Channel, Recording } from '../../core/run/recording.js';
import { seededRandom } from '../../fixtures/simulators/random.js';

/** The share of the full speed, `x` ramp lengths into a ramp. */
export const SHAPES = {
  linear: (x: number) => Math.min(1, x),
  smooth: (x: number) => (x < 1 ? x * x * (3 - 2 * x) : 1),
  lag: (x: number) => 1 - Math.exp(-3 * x),
  // A second-order step response with a damping ratio of 0.45: it overshoots by 20 %.
  overshoot: (x: number) => 1 - (Math.exp(-1.35 * x) * Math.cos(2.679 * x - 0.4668)) / 0.893,
};

export interface Law {
  speed?: number;
  lead?: number;
  /** The dead time between a command and the motion's answer. */
  delay?: number;
  ramp?: number;
  rampShape?: keyof typeof SHAPES;
  /** From the start command to the stop command. */
  run?: number;
  stop?: number;
  stopShape?: 'linear' | 'smooth';
  /** The height of a half sine backwards after the stop, as a share of the speed. */
  rebound?: number;
  rest?: number;
}

/** One start and one stop given as functions of time, with every metric worked out from those on a fine grid. */
export function motionLaw(law: Law = {}) {
  const { speed: v = 0.8, lead = 0.5, delay = 0.04, ramp = 0.7, run = 3.5, stop = 0.6, rest = 0.8, rebound = 0 } = law;
  const [rise, fall] = [SHAPES[law.rampShape ?? 'linear'], SHAPES[law.stopShape ?? 'linear']];
  const [on, off] = [lead, lead + run];
  const still = off + delay + stop;
  const speed = (t: number) => {
    if (t > still) return t < still + stop / 2 ? -rebound * v * Math.sin((2 * Math.PI * (t - still)) / stop) : 0;
    return v * rise(Math.max(0, t - on - delay) / ramp) * (1 - fall(Math.max(0, t - off - delay) / stop));
  };
  const duration = still + rest;
  const steps = Math.ceil((2000 * duration) / Math.min(ramp, stop));
  const step = duration / steps;
  const travelled = new Float64Array(steps + 2);
  for (let i = 0; i <= steps; i++) travelled[i + 1] = travelled[i] + speed((i + 0.5) * step) * step;
  const position = (t: number) => {
    const i = Math.min(steps, Math.floor(t / step));
    return travelled[i] + (travelled[i + 1] - travelled[i]) * (t / step - i);
  };
  const when = (from: number, reached: (share: number) => boolean) => {
    let t = from;
    while (!reached(speed(t) / v)) t += step / 2;
    return t;
  };
  const [t10, t90, t95] = [0.1, 0.9, 0.95].map((level) => when(on, (share) => share >= level));
  const [tb, te] = [0.8, 0.1].map((level) => when(off, (share) => share <= level));
  const bump = (t: number, centre: number, width: number) => Math.exp(-(((t - centre) / width) ** 2));
  const driven = (t: number) => Math.max(0, Math.min(1, (t - on) / (ramp / 20), 1 - (t - off) / (stop / 20)));
  const truth = (withCommand: boolean) => {
    const [begin, brake] = withCommand ? [on, off] : [on + delay, off + delay];
    return {
      start: {
        steady_speed: Math.abs(v),
        acceleration_time: t95 - begin,
        acceleration_distance: Math.abs(position(t95)),
        rise_time: t90 - t10,
        peak_delta_p: 110e5,
        steady_delta_p: 60e5,
      },
      stop: {
        initial_speed: Math.abs(v),
        braking_time: still - brake,
        braking_distance: Math.abs(position(still) - position(brake)),
        mfdd: (0.63 * v * v) / (2 * Math.abs(position(te) - position(tb))),
        peak_delta_p: 140e5,
      },
    };
  };
  const signals = {
    speed,
    position,
    drive_command: (t: number) => Number(t >= on && t < off),
    pressure_in: (t: number) => 4e5 + driven(t) * (60e5 + 50e5 * bump(t, on + delay + 0.3 * ramp, 0.12 * ramp)),
    pressure_out: (t: number) => 4e5 + 140e5 * bump(t, off + delay + 0.45 * stop, 0.15 * stop),
  };
  return { signals, duration, truth, on, off, still, fullSpeed: Math.abs(v) };
}

export type ChannelName = keyof ReturnType<typeof motionLaw>['signals'];

export interface Sampling {
  rate?: number;
  /** As a share of the full speed, or of 100 bar. */
  noise?: number;
  /** As a share of the period. */
  jitter?: number;
  quantum?: number;
  gain?: number;
  offset?: number;
}

const UNITS = { speed: 'm/s', position: 'm', drive_command: '', pressure_in: 'Pa', pressure_out: 'Pa' };

export const recordingOf = (channels: Record<string, Channel>): Recording => ({
  startUs: null,
  channels: new Map(Object.entries(channels)),
  simulated: true,
  findings: [],
});

export function sample(law: ReturnType<typeof motionLaw>, channels: Partial<Record<ChannelName, Sampling>>, seed = 1) {
  const sampled = Object.entries(channels).map(([key, sampling]) => {
    const name = key as ChannelName;
    const { rate = 500, noise = name === 'position' ? 0 : 0.002, jitter = 0, quantum, gain = 1, offset = 0 } = sampling;
    const random = seededRandom(seed, name);
    const time = new Float64Array(Math.floor(law.duration * rate)).map(
      (_, i) => (i + jitter * random.between(0, 1)) / rate,
    );
    const sigma = name === 'drive_command' ? 0 : noise * (UNITS[name] === 'Pa' ? 100e5 : law.fullSpeed);
    const values = time.map((t) => {
      const value = law.signals[name](t) * gain + offset + sigma * random.normal();
      return quantum ? Math.round(value / quantum) * quantum : value;
    });
    return [name, { time, values, unit: UNITS[name], givenUnit: UNITS[name] }];
  });
  return recordingOf(Object.fromEntries(sampled));
}

/** A copy in which `change` gives each sample of the named channels a new value, or undefined to drop it. */
export function alter(
  recording: Recording,
  names: readonly string[] | 'all',
  change: (value: number, time: number, index: number) => number | undefined,
): Recording {
  const channels = [...recording.channels].map(([name, channel]): [string, Channel] => {
    if (names !== 'all' && !names.includes(name)) return [name, channel];
    const changed = channel.values.map((value, i) => change(value, channel.time[i], i) ?? Number.NaN);
    const kept = (_: number, i: number) => !Number.isNaN(changed[i]);
    return [name, { ...channel, time: channel.time.filter(kept), values: changed.filter(kept) }];
  });
  return { ...recording, channels: new Map(channels) };
}

export const without = (recording: Recording, from: number, to: number, names: readonly string[] | 'all' = 'all') =>
  alter(recording, names, (value, time) => (time >= from && time <= to ? undefined : value));
