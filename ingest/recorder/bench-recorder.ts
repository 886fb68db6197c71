import type { RunWindow } from '../../archive/journal/windows.js';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import { isoTime } from '../../core/time.js';
import { ProtocolError } from '../protocol/bytes.js';
import type { RecorderIdentity } from '../protocol/claim.js';
import { nowUs } from '../protocol/clock.js';
import { decodeRequest, encodeReply, type RunReply, type RunRequest } from '../protocol/control.js';
import { decodeFrame, encodeFrame } from '../protocol/frame.js';
import type { RunMark } from '../protocol/mark.js';
import type { BenchStatus } from '../protocol/status.js';
import { claimTopic, jsonTopic, replyTopic, splitTopic } from '../protocol/topics.js';
import type { Stored } from './arrival.js';
import { Claims } from './claims.js';
import { ClockWatch } from './clock-watch.js';
import type { BenchContext, BenchKeeper } from './context.js';
import { Devices } from './devices.js';
import type { Intake } from './intake.js';
import { Operator } from './runs/operator.js';
import { type FinishRun, Runs } from './runs/runs.js';
import { Trigger } from './runs/trigger.js';
import { Sources } from './sources.js';

/** How much may wait for the claim to be settled. That takes a fraction of a second. */
const EARLY_BYTES = 64 * 1024 * 1024;
/** A run that waits this many ticks for a source is worth a word. */
const WAITING_TICKS = 15;

export interface Message {
  readonly topic: string;
  readonly payload: Buffer;
  readonly retained: boolean;
  readonly arrivalUs: number;
}

export interface BenchRecorderOptions extends BenchContext {
  readonly identity: RecorderIdentity;
  readonly intake: Intake;
  readonly finishRun: FinishRun;
  readonly keeper?: BenchKeeper;
  /** Called when an edited bench has come into force. */
  readonly onEdited: () => void;
  /** Called when it is settled who has the bench. */
  readonly onClaimSettled: () => void;
}

/** One bench's share of the recorder: hands each message, frame and request to the part that deals with it. */
export class BenchRecorder {
  /** The one in force. */
  bench: Bench;
  readonly claims: Claims;
  readonly runs: Runs;
  readonly devices: Devices;
  private readonly claimTopic: string;
  private readonly sources: Sources;
  private readonly clocks: ClockWatch;
  private trigger?: Trigger;
  private operator: Operator;
  private early: Message[] = [];
  private earlyBytes = 0;
  private waiting = { key: '', ticks: 0 };

  constructor(private readonly options: BenchRecorderOptions) {
    const { bench, intake, keeper } = options;
    this.bench = bench;
    this.claimTopic = claimTopic(bench.name);
    const sources = new Sources(options);
    const clocks = new ClockWatch({ ...options, onMeasured: (stream) => this.operator.allowForClock(stream) });
    const benchOf = (window: RunWindow) => keeper?.benchOf(window) ?? bench;
    const trigger = this.newTrigger();
    const devices = new Devices({
      ...options,
      onFrame: (frame) => intake.add({ bench: bench.name, frame, payload: encodeFrame(frame), device: true }),
      setAside: (message) => intake.setAside(message),
    });
    const runs = new Runs({ ...options, sources, clocks, devices, benchOf });
    [this.sources, this.clocks, this.runs, this.trigger, this.devices] = [sources, clocks, runs, trigger, devices];
    this.operator = new Operator({ ...options, runs, sources, devices, trigger });
    this.claims = new Claims({ ...options, isBusy: () => this.isBusy(), onChange: () => this.claimSettled() });
  }

  /** Takes up what the last recorder on this journal left unfinished. */
  start(): void {
    const { journal, bench, log } = this.options;
    this.guarded(() => {
      for (const { state, startUs } of this.runs.status()) {
        const since = isoTime(startUs);
        if (state === 'open') log(`${bench.name}: the run open since ${since} is recovered, and goes on`);
      }
      journal.windows.interrupt(bench.name, nowUs());
      // A trigger that is added later must not fire on all that came in between.
      if (!this.trigger) journal.windows.triggers.forgetProgress(bench.name);
    });
    this.advance();
  }

  connected(): void {
    this.interrupted();
    this.claims.connected();
  }

  /** What its devices published until now may not have been heard. */
  interrupted(): void {
    const { journal, bench } = this.options;
    if (this.claims.state === 'recording') this.guarded(() => journal.windows.interrupt(bench.name, nowUs()));
  }

  /** Gives each part an edited bench, if one has come into force. */
  refresh(opening: boolean): void {
    const { options, runs, sources, devices } = this;
    const bench = this.guarded(() => options.keeper?.refresh(opening));
    if (!bench || bench === this.bench) return;
    this.bench = bench;
    devices.use(bench);
    this.trigger?.use(bench);
    if (Boolean(this.trigger) !== Boolean(bench.trigger)) {
      this.guarded(() => options.journal.windows.triggers.forgetProgress(bench.name));
      this.trigger = this.newTrigger();
      this.operator = new Operator({ ...options, runs, sources, devices, trigger: this.trigger });
    }
    options.onEdited();
  }

  /** Call in the commit that stores the frame. */
  noteMark(stream: number, mark: RunMark): void {
    this.refresh(true);
    this.runs.noteMark(stream, mark);
  }

  /** Call once a second. */
  tick(connected: boolean): void {
    if (connected) this.claims.tick();
    this.refresh(false);
    this.advance();
    this.guarded(() => this.remarkOnWaiting());
  }

  receive(message: Message): void {
    const { intake } = this.options;
    const { topic, payload, retained } = message;
    try {
      if (topic === this.claimTopic) {
        if (!retained) this.claims.receive(payload);
      } else if (this.claims.state === 'recording') {
        this.route(message);
      } else if (this.claims.state === 'claiming' && this.earlyBytes < EARLY_BYTES) {
        this.early.push(message);
        this.earlyBytes += payload.length;
      }
    } catch (error) {
      intake.setAside({ topic, payload, reason: messageOf(error) });
    }
  }

  /** Call with the bench's new frames once they are committed, and before they are receipted. */
  stored(frames: readonly Stored[]): void {
    for (const { stream, frame } of frames) this.sources.note(stream, frame);
    this.guarded(() => {
      for (const stored of frames) {
        const clock = stored.device && this.devices.clockOf(stored.frame.source);
        if (clock) this.clocks.note(stored.stream, clock);
        else this.clocks.heard(stored);
      }
    });
    this.advance();
  }

  status(): BenchStatus {
    const { journal, bench, identity, intake } = this.options;
    const [latest] = journal.latestSetAside(1);
    return {
      bench: bench.name,
      recorder: identity,
      timeUs: nowUs(),
      recording: this.claims.state === 'recording',
      rivals: this.claims.rivals,
      benchFile: this.options.keeper?.status() ?? null,
      runs: this.runs.status(),
      trigger: this.trigger?.status() ?? null,
      sources: this.sources.status(this.bench),
      setAside: {
        count: journal.setAsideCount(),
        latest: latest ? { topic: latest.topic, reason: latest.reason } : null,
      },
      journalProblem: journal.whyFull() ?? intake.problem ?? null,
    };
  }

  private route({ topic, payload, retained, arrivalUs }: Message): void {
    const { bench, intake } = this.options;
    if (topic === this.devices.jsonTopic || this.bench.topics?.some((mapping) => mapping.topic === topic)) {
      // The broker hands out a retained sample again at every subscription, however old it is.
      if (!retained) this.devices.receive(topic, payload, arrivalUs);
      return;
    }
    const [kind, source] = splitTopic(topic).levels;
    if (kind === 'frames') {
      const frame = decodeFrame(payload);
      if (frame.source !== source) throw new ProtocolError(`it names the source ${frame.source}, unlike its topic`);
      intake.add({ bench: bench.name, frame, payload, device: false });
    } else if (kind === 'clocks') {
      if (!retained) this.clocks.receive(source, payload, arrivalUs);
    } else if (kind === 'run') {
      if (retained) throw new ProtocolError('a retained request would act again at every start');
      const request = decodeRequest(payload);
      this.options.publish(replyTopic(bench.name, request.id), encodeReply(this.answer(request)));
    } else if (!retained) {
      throw new ProtocolError(`the topic is unknown; publish to ${jsonTopic(bench.name)}, or map it in the bench file`);
    }
  }

  answer(request: RunRequest): RunReply {
    const { bench, intake } = this.options;
    if (this.claims.state !== 'recording') {
      return { status: 'error', message: `this recorder does not have ${bench.name} now; see "run status"` };
    }
    // Samples that came before the request must count as delivered before it.
    if (request.action === 'status') this.devices.gather();
    else this.devices.flush();
    intake.commit();
    if (request.action === 'start' || request.action === 'arm') this.refresh(true);
    let reply: RunReply;
    try {
      reply = this.handle(request);
    } catch (error) {
      reply = { status: 'error', message: `the recorder cannot use its journal: ${messageOf(error)}` };
    }
    if (request.action !== 'status') this.claims.announce();
    return reply;
  }

  private handle(request: RunRequest): RunReply {
    switch (request.action) {
      case 'start':
        return this.operator.start(request.id, request.details);
      case 'stop':
        return this.operator.stop(request.id, request.wait);
      case 'abandon':
        return this.operator.abandon(request.id, request);
      case 'arm':
        return this.operator.arm(request.id, request.details);
      case 'disarm':
        return this.operator.arm(request.id, null);
      case 'status':
        return { status: 'report', report: this.status() };
    }
  }

  private newTrigger(): Trigger | undefined {
    const spec = this.bench.trigger;
    return spec && new Trigger({ ...this.options, bench: this.bench, spec, beforeOpening: () => this.refresh(true) });
  }

  private advance(): void {
    this.guarded(() => this.trigger?.scan());
    this.guarded(() => this.runs.settle());
  }

  private claimSettled(): void {
    const { early } = this;
    [this.early, this.earlyBytes] = [[], 0];
    for (const message of early) this.receive(message);
    this.options.onClaimSettled();
  }

  private isBusy(): boolean {
    return this.guarded(() => this.runs.pending().length > 0 || Boolean(this.trigger?.status().armed)) ?? true;
  }

  /** Nobody is at a terminal to see that a triggered run is held up. */
  private remarkOnWaiting(): void {
    const { bench, log } = this.options;
    const oldest = this.runs.pending().find(({ triggered, endUs }) => triggered && (endUs ?? Infinity) < nowUs());
    if (oldest?.key !== this.waiting.key) this.waiting = { key: oldest?.key ?? '', ticks: 0 };
    if (!oldest || ++this.waiting.ticks !== WAITING_TICKS) return;
    const whom = this.runs.statusOf(oldest).waitingFor.join(', ');
    const why = `${this.runs.whyWaiting(oldest)} ("run stop --no-wait" goes on without them)`;
    log(`${bench.name}: a triggered run waits for the samples of ${whom || 'any source'}: ${why}`);
  }

  /** Trouble with runs must never stop the storing of samples. All of it is tried again. */
  private guarded<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const { bench, complain } = this.options;
      complain(`runs ${bench.name}`, `${bench.name}: cannot keep track of runs for now: ${messageOf(error)}`);
      return undefined;
    }
  }
}
