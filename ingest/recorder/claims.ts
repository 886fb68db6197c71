import { type Claim, decodeClaim, encodeClaim, type RecorderIdentity, recorderName } from '../protocol/claim.js';
import { nowUs } from '../protocol/clock.js';
import { claimTopic } from '../protocol/topics.js';
import type { BenchContext } from './context.js';

/** How long a newcomer listens for an objection before it takes a bench. */
const OBJECTION_MS = 200;
/** Silent for this many ticks, a rival is taken to be gone. Long enough for a recorder to be restarted. */
export const GONE_AFTER_TICKS = 30;
const REMIND_EVERY_TICKS = 60;

export interface ClaimsOptions extends BenchContext {
  readonly identity: RecorderIdentity;
  readonly isBusy: () => boolean;
  /** Called when it begins to record, and when it stands by. */
  readonly onChange: () => void;
}

/** Settles which recorder has a bench, so that its frames never go partly to one journal and partly to another. */
export class Claims {
  state: Claim['state'] = 'claiming';
  private sinceUs = 0;
  private readonly others = new Map<string, { claim: Claim; silentTicks: number }>();
  private timer?: NodeJS.Timeout;
  private ticks = 0;

  constructor(private readonly options: ClaimsOptions) {}

  get rivals(): RecorderIdentity[] {
    return [...this.others.values()].map(({ claim }) => claim.recorder);
  }

  /** Call on every connection. */
  connected(): void {
    if (this.state === 'claiming') this.claim();
    else this.announce();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  receive(payload: Buffer): void {
    const claim = decodeClaim(payload);
    const { id } = claim.recorder;
    if (id === this.options.identity.id) return;
    const known = this.others.has(id);
    this.others.set(id, { claim, silentTicks: 0 });
    const yields = this.state !== 'standby' && this.isOutrankedBy(claim);
    if (yields) this.become('standby');
    else if (!known || (claim.state === 'claiming' && this.state === 'recording')) this.announce();
    if (yields || !known) this.warn(claim);
  }

  /** Call once a second while connected. */
  tick(): void {
    const { bench, log } = this.options;
    this.announce();
    const remind = ++this.ticks % REMIND_EVERY_TICKS === 0;
    for (const [id, other] of this.others) {
      const { claim } = other;
      if (++other.silentTicks < GONE_AFTER_TICKS) {
        if (remind) this.warn(claim);
      } else if (this.state !== 'standby' || claim.state !== 'recording' || !claim.busy || this.hasLiveOwner()) {
        this.others.delete(id);
        log(`${bench.name}: the other recorder (${recorderName(claim.recorder)}) has gone`);
      } else if (other.silentTicks === GONE_AFTER_TICKS || remind) {
        log(
          `WARNING: nobody records bench ${bench.name}: its recorder (${recorderName(claim.recorder)}) fell silent with a run open or a trigger armed. Start it again, or restart this one to take over`,
        );
      }
    }
    if (this.state === 'standby' && [...this.others.values()].every(({ claim }) => claim.state === 'standby')) {
      log(`WARNING: taking over bench ${bench.name}; its earlier samples are in the other recorder's journal`);
      this.claim();
    }
  }

  private hasLiveOwner(): boolean {
    return [...this.others.values()].some(
      ({ claim, silentTicks }) => claim.state === 'recording' && silentTicks < GONE_AFTER_TICKS - 1,
    );
  }

  private isOutrankedBy({ state, sinceUs, recorder }: Claim): boolean {
    if (state !== this.state) return state === 'recording';
    return sinceUs === this.sinceUs ? recorder.id < this.options.identity.id : sinceUs < this.sinceUs;
  }

  private claim(): void {
    clearTimeout(this.timer);
    this.state = 'claiming';
    this.sinceUs = nowUs();
    this.announce();
    // If this process was busy, an objection may be waiting unread: let the sockets have their turn first.
    this.timer = setTimeout(() => {
      this.timer = setTimeout(() => this.become('recording'), 1);
    }, OBJECTION_MS);
  }

  private become(state: Claim['state']): void {
    clearTimeout(this.timer);
    this.state = state;
    this.sinceUs = nowUs();
    this.announce();
    this.options.onChange();
  }

  announce(): void {
    const { bench, identity, isBusy, publish } = this.options;
    const { state, sinceUs } = this;
    publish(claimTopic(bench.name), encodeClaim({ recorder: identity, state, sinceUs, busy: isBusy() }));
  }

  private warn({ recorder }: Claim): void {
    const { bench, log } = this.options;
    const outcome = this.state === 'standby' ? 'This one stands by, and records nothing of it' : 'This one keeps it';
    log(
      `WARNING: another recorder (${recorderName(recorder)}) also claims bench ${bench.name}. ${outcome}. Give each recorder its own benches with --bench`,
    );
  }
}
