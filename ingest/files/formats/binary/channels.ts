/** What the reader of a binary format gives: a list of channels, each loaded only when it is wanted. */
import type { Finding } from '../../../../core/run/findings.js';

/** Evenly spaced samples, in seconds from the channel's start. */
export interface EvenTimes {
  readonly first: number;
  readonly step: number;
}

export interface BinaryChannel {
  readonly name: string;
  /** What tells it from others of the same name. */
  readonly group?: string;
  /** As the file writes it; left out where it has none. */
  readonly unit?: string;
  /** How many samples the file really holds. It is checked against the limit before `load` is called. */
  readonly count: number;
  /** How many more it would hold, had the file not been cut short. */
  readonly lost?: number;
  /** Numbers, unless said. `stamps` are microseconds since 1970 in UTC, and `local-stamps` by a clock of unknown zone. */
  readonly holds?: 'stamps' | 'local-stamps' | 'text';
  /** Why it cannot be read, and what to do. That stops only those who ask for this channel. */
  readonly refusal?: string;
  /**
   * Even steps, or the channel with its times: stamps, or numbers in a unit of time (seconds, if it has no unit).
   * Channels that share a time channel must name the same object. With neither, a channel of the same group and count
   * that is plainly the time is taken; failing that, the user says with `--map time` or `--rate`.
   */
  readonly time?: EvenTimes | BinaryChannel;
  /** The instant of its time zero, in microseconds since 1970 in UTC. */
  readonly startUs?: number;
  /** A new array of `count` values in `unit`, which the caller may change. NaN stands for no reading. */
  load(): Float64Array | Promise<Float64Array>;
}

export interface ChannelFile<C extends BinaryChannel = BinaryChannel> {
  readonly path: string;
  /** For people. */
  readonly format: string;
  readonly channels: readonly C[];
  /** The date and time of time zero as text, where it is by a local clock and no channel has a `startUs`. */
  readonly start?: string;
  /** The file ends before its data do, and the channels hold what is there. */
  readonly cut?: boolean;
  readonly findings?: readonly Finding[];
  /** For formats where several channels cost one pass over the file: used in place of each one's `load`. */
  loadTogether?(channels: readonly BinaryChannel[]): Promise<Float64Array[]>;
}
