/** A first time that is a multiple of this may come from a coarse clock, so the samples after it are waited for. */
const ROUND_US = 100_000;
/** A clock of whole seconds has shown within this long whether it repeats itself. */
const WATCH_US = 1.1e6;
/** And this long tells samples that come as they are measured from a file that is poured in. */
const PACE_US = 250_000;
const MAX_HELD = 10_000;
/** Of the last 32 samples. Fewer may be messages that were sent twice. */
const REPEATS = 4;
/** A longer step is a clock being set, and says nothing of the pace. */
const LEAP_US = 10e6;

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Tells when a device's clock ticks more slowly than it samples, so that a sample's arrival is the better time. */
export class CoarseTime<T> {
  /** The first samples, while it is not known what their times are worth. */
  private held?: T[] = [];
  private coarse = false;
  private firstArrivalUs?: number;
  private lastUs = Number.NaN;
  private ticks = 0;
  /** The channel that first gave the last time, and any others that have given it. */
  private firstAtLastTime = '';
  private readonly othersAtLastTime: string[] = [];
  /** A bit for each of the last 32 samples, set if it repeated a time. */
  private repeats = 0;
  private readonly since = { timeUs: 0, arrivalUs: 0 };
  /** The times run faster than the arrivals, which are therefore no measure of anything. */
  private hurried = false;

  constructor(private readonly emit: (sample: T, byArrival: boolean) => void) {}

  get holding(): boolean {
    return Boolean(this.held?.length);
  }

  /** Samples of different channels may share a time without repeating it. */
  take(timeUs: number, arrivalUs: number, channel: string, sample: T): void {
    this.firstArrivalUs ??= arrivalUs;
    let repeated = false;
    if (timeUs !== this.lastUs) this.tick(timeUs, arrivalUs, channel);
    else if (channel === this.firstAtLastTime || this.othersAtLastTime.includes(channel)) repeated = true;
    else this.othersAtLastTime.push(channel);
    this.repeats = (this.repeats << 1) | Number(repeated);
    if (this.held) {
      this.held.push(sample);
      if (timeUs % ROUND_US !== 0 || this.ticks > 2 || this.held.length >= MAX_HELD) this.settle();
      else this.settleIfDue(arrivalUs);
      return;
    }
    if (this.hurried || this.repeats === 0) this.coarse = false;
    else this.coarse ||= countBits(this.repeats) >= REPEATS && arrivalUs - this.firstArrivalUs >= PACE_US;
    this.emit(sample, this.coarse);
  }

  settleIfDue(nowUs: number): void {
    if (nowUs - (this.firstArrivalUs ?? nowUs) >= (this.repeats === 0 ? WATCH_US : PACE_US)) this.settle();
  }

  /** Decides on what has been seen, and lets the held samples go. */
  settle(): void {
    const { held } = this;
    if (!held?.length) return;
    this.held = undefined;
    this.coarse = this.repeats !== 0 && !this.hurried && this.lastUs % ROUND_US === 0;
    for (const sample of held) this.emit(sample, this.coarse);
  }

  private tick(timeUs: number, arrivalUs: number, channel: string): void {
    const { since } = this;
    const stepUs = timeUs - this.lastUs;
    if (stepUs > 0 && stepUs < LEAP_US) {
      this.hurried = timeUs - since.timeUs > 1.1 * (arrivalUs - since.arrivalUs) + stepUs + PACE_US;
    } else {
      [since.timeUs, since.arrivalUs] = [timeUs, arrivalUs];
    }
    this.lastUs = timeUs;
    this.ticks++;
    this.firstAtLastTime = channel;
    if (this.othersAtLastTime.length > 0) this.othersAtLastTime.length = 0;
  }
}
