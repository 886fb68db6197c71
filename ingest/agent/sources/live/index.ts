import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from '../../../../core/bench/bench.js';
import { InputError, messageOf } from '../../../../core/errors.js';
import type { Log } from '../../../protocol/link.js';
import type { Source } from '../../source.js';
import type { SourceContext } from '../context.js';
import { Collector, HOLD_MS } from './collector.js';
import { hostClock } from './host-clock.js';

/** A pipe is held back once this many frames wait for the spool. */
const FRAMES_PER_SYNC = 32;
const RETRY_MS = 250;

export interface Feed {
  readonly collector: Collector;
  readonly log: Log;
  /** The feed must end soon after this aborts. */
  readonly signal: AbortSignal;
  /** Resolves when more may be added. Only a source that can wait calls it. */
  room(): Promise<void>;
  /** Has `use` called with each edited bench. If it throws an InputError, the edit is not taken up. */
  onEdit(use: (bench: Bench) => void): void;
}

/** A pause that an abort cuts short. */
export const pause = (ms: number, signal: AbortSignal): Promise<void> =>
  sleep(ms, undefined, { signal }).catch(() => {});

/** A source whose samples come as they are measured. `run` adds them to the collector until there are no more. */
export function liveSource(name: string, context: SourceContext, run: (feed: Feed) => Promise<void>): Source {
  const { bench, edited = () => bench, log = () => {} } = context;
  async function* read(outer: AbortSignal) {
    const collector = new Collector(bench, hostClock(log), log);
    const stop = new AbortController();
    const signal = AbortSignal.any([outer, stop.signal]);
    let [wake, resume] = [() => {}, () => {}];
    let ended = false;
    const room = async () => {
      if (collector.framesHeld < FRAMES_PER_SYNC || signal.aborted) return;
      wake();
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    };
    let [offered, use] = [bench, (_: Bench) => {}];
    const followEdit = () => {
      if (edited() === offered) return;
      offered = edited();
      try {
        use(offered);
        collector.use(offered);
        log('the edited bench file is now in use');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        log(`WARNING: the last good bench file stays in use, because ${error.message}`);
      }
    };
    const onEdit: Feed['onEdit'] = (listener) => {
      use = listener;
    };
    const running = run({ collector, log, signal, room, onEdit }).finally(() => {
      ended = true;
      wake();
    });
    // A failure is thrown below, once the samples before it are in the spool.
    running.catch(() => {});
    try {
      for (let tookAt = performance.now(); !ended; ) {
        const due = collector.framesHeld >= FRAMES_PER_SYNC ? 0 : tookAt + HOLD_MS - performance.now();
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, Math.max(0, due));
          wake = () => {
            clearTimeout(timer);
            resolve();
          };
        });
        tookAt = performance.now();
        const batches = collector.take();
        followEdit();
        if (batches.length > 0) yield batches;
        resume();
      }
      const batches = collector.finish();
      if (batches.length > 0) yield batches;
    } finally {
      stop.abort();
      resume();
      await running;
    }
  }
  return { name, simulated: false, replay: false, read };
}

/** Runs `session` again whenever it fails, until the feed is stopped. It calls `connected` once the device is there. */
export async function keepConnected(
  device: string,
  { collector, log, signal }: Feed,
  session: (connected: () => void) => Promise<void>,
): Promise<void> {
  let reported = '';
  while (!signal.aborted) {
    try {
      await session(() => {
        reported = '';
        log(`reading ${device}`);
      });
    } catch (error) {
      const reason = messageOf(error).replace(/^Error:? /, '');
      if (reason !== reported && !signal.aborted)
        log(`WARNING: no samples from ${device}: ${reason}; trying again until it is back`);
      reported = reason;
    }
    collector.interrupt();
    await pause(RETRY_MS, signal);
  }
}

/** Loads an optional dependency. */
export async function loadOptional<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const [reason] = messageOf(error).split('\n');
    throw new InputError(`this source needs the package ${name}; add it with "npm install ${name}" (${reason})`);
  }
}
