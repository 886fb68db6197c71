/** The broker must hear from a client even if that only listens. */
const PING_EVERY_S = 15;
const ANSWER_S = 8;
/** A quarter of the slowest link that is promised, since an agent has a connection for each of its spools. */
const SLOWEST_BYTES_PER_S = 500;
const PING_EVERY_BYTES = 4096;

/**
 * Tells a slow connection from a dead one. A ping waits behind all that was written before it, so pings go between the
 * messages, and each is given time for the bytes ahead of it. Its answer also shows that the broker has those bytes.
 */
export class Pulse {
  private written = 0;
  private confirmed = 0;
  /** How much had been written before each unanswered ping. */
  private readonly pings: number[] = [];
  private silentS = 0;
  private unaskedS = 0;

  constructor(private readonly sendPing: () => void) {}

  /** Returns the position of the message's end, for `delivered`. */
  wrote(bytes: number): number {
    this.written += bytes;
    if (this.written - this.asked >= PING_EVERY_BYTES) this.ping();
    return this.written;
  }

  /** Whether the broker is known to have all up to a position. If not, it is asked. */
  delivered(position: number): boolean {
    if (position > this.asked) this.ping();
    return position <= this.confirmed;
  }

  /** Call when any bytes arrive, even a part of a message. */
  heard(): void {
    this.silentS = 0;
  }

  answered(): void {
    this.confirmed = this.pings.shift() ?? this.confirmed;
    this.heard();
  }

  /** Call once a second. False once the connection must be taken for dead. */
  tick(): boolean {
    this.silentS++;
    if (++this.unaskedS >= PING_EVERY_S) this.ping();
    const [oldest = Infinity] = this.pings;
    return this.silentS <= ANSWER_S + (oldest - this.confirmed) / SLOWEST_BYTES_PER_S;
  }

  private get asked(): number {
    return this.pings.at(-1) ?? this.confirmed;
  }

  private ping(): void {
    if (this.pings.push(this.written) === 1) this.silentS = 0;
    this.unaskedS = 0;
    this.sendPing();
  }
}
