import { Drift } from './drift.js';
import type { Problems } from './problems.js';

/** How late a sample with its own time may arrive after a silence and still keep that time. */
export const LATE_US = 5e6;
/** A time this far ahead of the host's pace waits for the next to confirm it. */
const LEAP_US = 1e6;
/** After a break, the counter has run on if it agrees with the host to within this, plus 1 %. */
const AGREE_US = 250_000;

/** A time as a device gave it. */
export interface DeviceTime {
  readonly us: number;
  /** For a tick counter: how long it takes to wrap around. */
  readonly wrapUs?: number;
  /** It counts from 1970. */
  readonly absolute?: boolean;
}

interface Timed<T> {
  readonly time: DeviceTime;
  readonly arrivalUs: number;
  readonly sample: T;
}

interface Last {
  readonly us: number;
  readonly arrivalUs: number;
  /** Not rounded, so that roundings do not add up. */
  readonly sinceAnchorUs: number;
  readonly anchorUs: number;
  readonly elapsedUs: number;
  readonly stepUs: number;
}

export interface Timeline<T> {
  /** Every time given from now on must be later than this, which was promised during a silence. */
  promisedUs(): number;
  emit(timeUs: number, sample: T): void;
}

const seconds = (us: number): string => `${(us / 1e6).toFixed(3)} s`;

/** Puts a device's own times on the host's clock, keeping their intervals. */
export class DeviceClock<T> {
  readonly drift = new Drift();
  private last?: Last;
  /** A time out of line: a garbled one, or the first after a restart. The next sample tells which. */
  private doubted?: Timed<T>;
  private broken = false;

  constructor(
    private readonly timeline: Timeline<T>,
    private readonly problems: Problems,
  ) {}

  take(next: Timed<T>): void {
    const { doubted, last } = this;
    if (doubted && last) {
      const [toDoubted, toNext] = [stepTo(doubted, last), stepTo(next, last)];
      const isBetween = toDoubted >= 0 && toDoubted <= toNext;
      const carriesOn = toNext > 0 && (!isDoubtful(next, last) || (toDoubted > toNext && !doubted.time.wrapUs));
      if (carriesOn && !isBetween) {
        this.doubted = undefined;
        this.problems.add(
          'samples with a garbled time left out',
          `${seconds(doubted.time.us)} after ${seconds(last.us)}`,
        );
      }
      this.settle();
    }
    if (this.last && isDoubtful(next, this.last)) this.doubted = next;
    else this.accept(next);
  }

  /** No next sample is coming soon, so a doubted one is taken at its word. */
  settle(): void {
    const { doubted } = this;
    this.doubted = undefined;
    if (doubted) this.accept(doubted);
  }

  /** The device may have restarted, or gone on unheard. */
  interrupt(): void {
    this.settle();
    this.broken = true;
  }

  private accept(timed: Timed<T>): void {
    const { time, arrivalUs, sample } = timed;
    const last = this.last ? this.follow(timed, this.last) : this.anchor(timed, this.startOf(timed));
    this.last = last;
    this.broken = false;
    if (time.wrapUs) this.drift.see(last.elapsedUs, arrivalUs, givenUs(last));
    this.timeline.emit(givenUs(last), sample);
  }

  private startOf({ time, arrivalUs }: Timed<T>): number {
    if (!time.absolute) return arrivalUs;
    if (Math.abs(time.us - arrivalUs) < LATE_US && time.us > this.timeline.promisedUs()) return time.us;
    this.problems.once(
      'shift',
      `the source's times are ${seconds(arrivalUs - time.us)} before now; they are moved to start now`,
    );
    return arrivalUs;
  }

  private anchor({ time, arrivalUs }: Timed<T>, anchorUs: number): Last {
    this.drift.restart();
    return { us: time.us, arrivalUs, anchorUs, sinceAnchorUs: 0, elapsedUs: 0, stepUs: 0 };
  }

  private follow(timed: Timed<T>, last: Last): Last {
    const { time, arrivalUs } = timed;
    const stepUs = stepTo(timed, last);
    const waitedUs = arrivalUs - last.arrivalUs;
    const sinceAnchorUs = last.sinceAnchorUs + stepUs * this.drift.pace;
    const next = {
      us: time.us,
      arrivalUs,
      anchorUs: last.anchorUs,
      sinceAnchorUs,
      elapsedUs: last.elapsedUs + stepUs,
      stepUs,
    };
    const restarted =
      stepUs < 0 ||
      (time.us < last.us && isDoubtful(timed, last)) ||
      (this.broken && Math.abs(stepUs - waitedUs) > AGREE_US + waitedUs / 100);
    if (restarted) {
      this.problems.add("restarts of the device's clock", `from ${seconds(last.us)} to ${seconds(time.us)}`);
    } else if (givenUs(next) <= this.timeline.promisedUs()) {
      this.problems.add('gaps put in for late samples', `${seconds(arrivalUs - givenUs(next))} late; flush each line`);
    } else {
      return next;
    }
    // How long the break really was is unknown, so it must be long enough for analysis to see a gap.
    return this.anchor(timed, Math.max(arrivalUs, givenUs(last) + Math.min(LEAP_US, Math.round(10 * last.stepUs))));
  }
}

const givenUs = ({ anchorUs, sinceAnchorUs }: Last): number => anchorUs + Math.round(sinceAnchorUs);

/** How far the device's clock moved. The host's tells how many times a counter wrapped meanwhile. */
function stepTo({ time, arrivalUs }: Timed<unknown>, last: Last): number {
  const step = time.us - last.us;
  if (!time.wrapUs) return step;
  return step + time.wrapUs * Math.max(0, Math.round((arrivalUs - last.arrivalUs - step) / time.wrapUs));
}

function isDoubtful(timed: Timed<unknown>, last: Last): boolean {
  const step = stepTo(timed, last);
  const waited = timed.arrivalUs - last.arrivalUs;
  const behind = Math.max(0, last.arrivalUs - givenUs(last));
  return step < 0 || step > waited * 1.01 + behind + LEAP_US;
}
