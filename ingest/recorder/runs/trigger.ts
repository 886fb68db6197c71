import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Stream } from '../../../archive/journal/streams.js';
import { type Bench, roleOf, sensorsBehind } from '../../../core/bench/bench.js';
import { isCommand } from '../../../core/bench/channels.js';
import type { TriggerSpec } from '../../../core/bench/trigger-schema.js';
import { quote } from '../../../core/errors.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import type { OpeningDetails } from '../../../core/run/run.js';
import { Follower } from '../../computed/follower.js';
import { nowUs } from '../../protocol/clock.js';
import type { Frame } from '../../protocol/frame.js';
import type { TriggerStatus } from '../../protocol/status.js';
import { shiftOf } from '../clock-watch.js';
import type { BenchContext } from '../context.js';
import { FrameOrder, type Position } from '../frame-order.js';
import { crossingsIn, newWatch, samplesFor, type Watch } from './crossings.js';

const PROGRESS_VERSION = 1;
const SAVE_EVERY_MS = 5000;
/** Bounds the crossings that wait for a condition whose source is behind. */
const MAX_WAITING = 10_000;
const STEP_US = 100_000;

/** It is saved in the same commit as the runs it opens and closes, so after a crash reading on repeats none. */
interface Progress extends Position {
  readonly version: number;
  readonly start: Watch;
  readonly end: Watch;
  /** Crossings not yet acted on. `atUs` is the same moment on the recorder's clock. */
  starts: { timeUs: number; atUs: number }[];
  endsUs: number[];
  /** The run that waits for its end condition. */
  open?: { key: string; firedUs: number };
  /** Start crossings up to here belong to the last run. */
  busyUntilUs: number;
}

export interface TriggerOptions extends BenchContext {
  readonly spec: TriggerSpec;
  /** The last moment for an edit of the bench file to come, through `use`. */
  readonly beforeOpening?: () => void;
}

const toUs = (seconds: number): number => Math.round(seconds * 1e6);

/** Opens and closes a bench's runs from its samples. It reads the journal, so arrival order changes nothing. */
export class Trigger {
  private progress?: Progress;
  private order?: FrameOrder;
  private follower?: Follower;
  private savedAt = -Infinity;

  private removed = false;

  constructor(private options: TriggerOptions) {}

  /** Goes on under an edited bench file, which may have no trigger. Call it between runs. */
  use(bench: Bench): void {
    const spec = bench.trigger;
    this.removed = !spec;
    if (!spec) return;
    for (const which of ['start', 'end'] as const) {
      const formulaIn = ({ computed, constants }: Bench) => {
        const formula = computed.get(spec[which]?.channel ?? '')?.formula;
        return formula && [formula, constants];
      };
      const same = isDeepStrictEqual(
        [spec[which], formulaIn(bench)],
        [this.options.spec[which], formulaIn(this.options.bench)],
      );
      // Being short of the old level says nothing of the new one.
      if (!same && this.progress) this.progress[which].primed = false;
    }
    this.options = { ...this.options, bench, spec };
  }

  status(): TriggerStatus {
    return { start: this.options.spec.start.text, armed: this.detailsAt(undefined) };
  }

  /** Reads the frames that are new. The first call ever takes the journal's end as its beginning. */
  scan(): void {
    const { journal, bench } = this.options;
    this.order ??= new FrameOrder(this.options);
    const { order } = this;
    try {
      journal.commit(() => {
        const progress = this.progress ?? this.load(order);
        this.progress = progress;
        for (const { stream, frame } of order.read(progress)) {
          // A replay marks its own run.
          if (!frame.inRun) this.take(progress, stream, frame);
        }
        this.lookAtComputed(progress);
        if (this.removed || performance.now() - this.savedAt < SAVE_EVERY_MS) return;
        journal.windows.triggers.saveProgress(bench.name, JSON.stringify(progress));
        this.savedAt = performance.now();
      });
    } catch (error) {
      this.progress = undefined;
      throw error;
    }
  }

  private load(order: FrameOrder): Progress {
    const { journal, bench } = this.options;
    const saved: Progress | null = JSON.parse(journal.windows.triggers.progress(bench.name) ?? 'null');
    if (saved?.version === PROGRESS_VERSION) return saved;
    const nothingSeen = { start: newWatch(), end: newWatch(), starts: [], endsUs: [], busyUntilUs: 0 };
    return { version: PROGRESS_VERSION, ...order.end(), ...nothingSeen };
  }

  private take(progress: Progress, stream: Stream, frame: Frame): void {
    const { journal, bench, spec } = this.options;
    const watched = (['start', 'end'] as const).filter((which) => bench.computed.has(spec[which]?.channel ?? ''));
    if (watched.length === 0) {
      this.look(progress, stream, frame);
      return;
    }
    this.follower ??= new Follower(journal);
    for (const which of watched) {
      const channels = sensorsBehind(bench, spec[which]?.channel ?? '');
      const sensors = channels.filter((channel) => !isCommand(roleOf(bench, channel)));
      const firstUs = Math.min(...sensors.map((channel) => samplesFor({ channel }, frame)?.timesUs[0] ?? Infinity));
      // A computed channel is never ahead of a sensor behind it, unless that one's clock has stepped back.
      if (firstUs >= progress[which].seenUs - STEP_US) continue;
      this.lookAtComputed(progress);
      if (which === 'start') this.beginAgain(progress, firstUs);
      progress[which].seenUs = firstUs - 1;
    }
    this.follower.note(bench, frame);
    const recorded = frame.blocks.map((block) => ({
      ...block,
      columns: block.columns.filter(({ name }) => !bench.computed.has(name)),
    }));
    this.look(progress, stream, { ...frame, blocks: recorded });
  }

  /** Of the frames that have been read in order, and no others: a hole is waited for, as with any channel. */
  private lookAtComputed(progress: Progress): void {
    const { journal, bench, spec } = this.options;
    const watches = (channel: string) => (['start', 'end'] as const).filter((one) => spec[one]?.channel === channel);
    const pieces = this.follower?.take(bench, {
      afterUs: (channel) => watches(channel).map((which) => progress[which].seenUs)[0],
      horizon: ({ id }) => progress.next[id],
    });
    for (const { origin, ...block } of pieces ?? []) {
      this.look(progress, journal.streams.get(journal.streams.idOf(origin)), {
        source: origin.source,
        blocks: [block],
      });
    }
  }

  private look(progress: Progress, stream: Stream, frame: Pick<Frame, 'source' | 'blocks'>): void {
    const { journal, bench, spec, complain } = this.options;
    for (const condition of [spec.start, spec.end]) {
      const samples = condition && samplesFor(condition, frame);
      if (!samples || samples.fits) continue;
      const problem = `${frame.source} sends it in ${quote(samples.unit.symbol)}`;
      complain(`trigger ${bench.name}`, `${bench.name}: the trigger cannot see ${condition.text}: ${problem}`);
    }
    const firstUs = samplesFor(spec.start, frame)?.timesUs[0] ?? Infinity;
    if (frame.source === progress.start.source && firstUs < progress.start.seenUs - STEP_US) {
      this.beginAgain(progress, firstUs);
    }
    for (const timeUs of crossingsIn(frame, spec.start, progress.start)) {
      // What a device sends is never late: nothing keeps it on the way.
      const atUs = stream.device ? nowUs() : timeUs - shiftOf(journal, stream.id);
      if (progress.starts.length < MAX_WAITING) progress.starts.push({ timeUs, atUs });
    }
    if (spec.end) progress.endsUs = progress.endsUs.concat(crossingsIn(frame, spec.end, progress.end));
    this.advance(progress);
  }

  /** The clock has stepped back, so what was seen before says nothing of the times to come. */
  private beginAgain(progress: Progress, firstUs: number): void {
    const { seenUs, source } = progress.start;
    const details = { source, step: { value: (seenUs - firstUs) / 1e6, unit: 's' } };
    this.close(progress, seenUs, [finding('clock-stepped-back', { effect: 'inconclusive', details })]);
    [progress.starts, progress.endsUs, progress.busyUntilUs] = [[], [], 0];
  }

  private advance(progress: Progress): void {
    for (;;) {
      const { journal, spec } = this.options;
      const { open } = progress;
      if (!open) {
        const start = progress.starts.shift();
        if (!start) break;
        if (start.timeUs > progress.busyUntilUs) this.fire(progress, start);
        continue;
      }
      const stoppedUs = journal.windows.get(open.key)?.endUs;
      const latestUs = open.firedUs + toUs(spec.duration);
      const endUs = spec.end ? progress.endsUs.find((timeUs) => timeUs > open.firedUs) : latestUs;
      if (typeof stoppedUs === 'number') this.close(progress, stoppedUs);
      else if (endUs !== undefined && endUs <= latestUs) this.close(progress, endUs);
      else if (progress.end.seenUs < latestUs) break;
      else this.close(progress, latestUs, [this.timedOut()]);
    }
    const neededUs = progress.open?.firedUs ?? progress.start.seenUs;
    progress.endsUs = progress.endsUs.filter((timeUs) => timeUs > neededUs).slice(0, MAX_WAITING);
  }

  private timedOut(): Finding {
    const details = { duration: { value: this.options.spec.duration, unit: 's' } };
    return finding('trigger-timed-out', { effect: 'inconclusive', details });
  }

  private fire(progress: Progress, { timeUs, atUs }: Progress['starts'][number]): void {
    this.options.beforeOpening?.();
    const { journal, bench, spec, log } = this.options;
    const details = !this.removed && this.detailsAt(atUs);
    if (!details || journal.windows.operatorHas(bench.name, timeUs)) return;
    const key = `${bench.name}/${randomUUID()}`;
    const startUs = timeUs - toUs(spec.before);
    journal.windows.open({ key, bench: bench.name, ownStream: null, leftOut: [], startUs, details, triggered: true });
    progress.open = { key, firedUs: timeUs };
    this.savedAt = -Infinity;
    log(`${bench.name}: ${spec.start.text} opened a run`);
  }

  private close(progress: Progress, endUs: number, findings: Finding[] = []): void {
    const { journal, spec } = this.options;
    if (!progress.open) return;
    journal.windows.close(progress.open.key, endUs + toUs(spec.after), findings);
    [progress.open, progress.busyUntilUs, this.savedAt] = [undefined, endUs, -Infinity];
  }

  /** Null while disarmed. Until the operator says anything, the bench file decides. */
  private detailsAt(atUs: number | undefined): OpeningDetails | null {
    const { journal, bench, spec } = this.options;
    const arming = journal.windows.triggers.armingAt(bench.name, atUs);
    if (!arming) return spec.armed ? { procedure: spec.procedure, settings: spec.settings } : null;
    if (!arming.details) return null;
    const { procedure = spec.procedure, settings } = arming.details;
    const defaults = procedure === spec.procedure ? spec.settings : {};
    return { ...arming.details, procedure, settings: { ...defaults, ...settings } };
  }
}
