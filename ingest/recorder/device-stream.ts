import { randomBytes } from 'node:crypto';
import type { ClockOffset } from '../../archive/journal/clocks.js';
import { sameTimes } from '../../core/run/recording.js';
import { nowUs } from '../protocol/clock.js';
import { type Block, BOOT_BYTES, type Column, type Frame } from '../protocol/frame.js';

/** With a time to each value, this many stay well inside a frame's limit. */
const FRAME_VALUES = 50_000;
/** A recorder's clock that is this far behind its last stamp has been set back. */
const STEP_US = 1e6;
/** The delay that is allowed for between a device taking its newest sample and the recorder reading it. */
const DELAY_US = 100_000;
/** Samples that seem older than before may only be a backlog. After this long, the clock is slow. */
const BACKLOG_US = 3e6;

/** One channel's samples since the last frame. */
interface Track {
  readonly name: string;
  unit: string;
  timesUs: number[];
  values: number[];
  stampedOnArrival: boolean;
  /** The time of its last sample as given, and as stored. */
  givenUs: number;
  lastUs: number;
}

/** Does an agent's work for a device that has none: gathers its samples into numbered frames. */
export class DeviceStream {
  /** What is known of its clock. One that sends no time runs on the recorder's. */
  clock: ClockOffset = { offsetUs: 0, errorUs: 0 };
  private boot = '';
  private sequence = 0;
  private count = 0;
  private lastStampUs = 0;
  /** The most that a sample since the last frame was ahead of its arrival. */
  private leadUs = -Infinity;
  private slowSinceUs?: number;
  private readonly tracks = new Map<string, Track>();

  constructor(
    readonly source: string,
    private readonly emit: (frame: Frame) => void,
  ) {}

  /** A time for a sample that has none, never the same twice. */
  stamp(wantedUs: number, arrivalUs: number): number {
    const setBack = this.lastStampUs - arrivalUs > STEP_US;
    this.lastStampUs = setBack ? wantedUs : Math.max(wantedUs, this.lastStampUs + 1);
    return this.lastStampUs;
  }

  /** The same for one channel's sample, whose own time is of no use. */
  restamp(name: string, wantedUs: number, arrivalUs: number): number {
    const lastUs = this.tracks.get(name)?.lastUs ?? 0;
    return lastUs - arrivalUs > STEP_US ? wantedUs : Math.max(wantedUs, lastUs + 1);
  }

  noteOwnTime(timeUs: number, arrivalUs: number): void {
    this.leadUs = Math.max(this.leadUs, timeUs - arrivalUs);
    if (timeUs - arrivalUs >= this.clock.offsetUs - DELAY_US) this.slowSinceUs = undefined;
    else this.slowSinceUs ??= arrivalUs;
  }

  add(name: string, unit: string, givenUs: number, value: number, stampedOnArrival: boolean): void {
    let track = this.tracks.get(name);
    if (!track) {
      track = { name, unit, timesUs: [], values: [], stampedOnArrival, givenUs: 0, lastUs: 0 };
      this.tracks.set(name, track);
    }
    // A clock that ticks slower than the device samples gives one time again and again.
    const repeated = givenUs >= track.givenUs && givenUs <= track.lastUs;
    const timeUs = repeated ? track.lastUs + 1 : givenUs;
    if (timeUs <= track.lastUs || this.count >= FRAME_VALUES || unit !== track.unit) this.flush();
    track.unit = unit;
    track.stampedOnArrival = stampedOnArrival || repeated || (track.stampedOnArrival && track.timesUs.length > 0);
    track.givenUs = givenUs;
    track.lastUs = timeUs;
    track.timesUs.push(timeUs);
    track.values.push(value);
    this.count++;
  }

  /** Turns what has gathered into a frame. */
  flush(): void {
    if (this.count === 0) return;
    const blocks: (Block & { columns: Column[] })[] = [];
    for (const track of this.tracks.values()) {
      const { name, unit, timesUs, values, stampedOnArrival } = track;
      if (timesUs.length === 0) continue;
      const column = { name, unit, values: Float64Array.from(values) };
      const block = blocks.find((b) => b.stampedOnArrival === stampedOnArrival && sameTimes(b.timesUs, timesUs));
      if (block) block.columns.push(column);
      else blocks.push({ timesUs: Float64Array.from(timesUs), columns: [column], stampedOnArrival });
      [track.timesUs, track.values] = [[], []];
    }
    this.count = 0;
    this.judgeClock();
    this.boot ||= randomBytes(BOOT_BYTES).toString('hex');
    const { source, boot } = this;
    const untilUs = Math.max(...blocks.map(({ timesUs }) => timesUs[timesUs.length - 1]));
    this.emit({
      source,
      boot,
      sequence: ++this.sequence,
      untilUs,
      simulated: false,
      inRun: false,
      last: false,
      blocks,
    });
  }

  /** Its later frames go in a new stream. */
  restart(): void {
    this.flush();
    [this.boot, this.sequence] = ['', 0];
  }

  /** A device answers no ping, so its clock is judged one way, by the sample that took least long to come. */
  private judgeClock(): void {
    const { leadUs, slowSinceUs } = this;
    this.leadUs = -Infinity;
    if (leadUs === -Infinity) return;
    const first = this.clock.errorUs === 0;
    const slow = slowSinceUs !== undefined && nowUs() - slowSinceUs > BACKLOG_US;
    if (first || slow || leadUs > this.clock.offsetUs) this.clock = { offsetUs: leadUs, errorUs: DELAY_US };
  }
}
