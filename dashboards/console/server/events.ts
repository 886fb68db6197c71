import type { Writable } from 'node:stream';
import { messageOf } from '../../../core/errors.js';
import type { Finished, LiveEvents } from '../api.js';
import type { BenchBackend, LiveBackend } from './backend.js';

export const MAX_LISTENERS = 64;
/** With this much unsent, a listener is passed over until it has caught up. */
export const MAX_UNSENT_BYTES = 256 * 1024;
const STATUS_EVERY_MS = 1000;
const GIVE_UP_MS = 60_000;
const RUNS_KEPT = 100;

interface Listener {
  readonly stream: Writable;
  readonly bench?: string;
  behind?: { readonly sinceMs: number; runs: Finished[] };
}

export interface EventsOptions {
  readonly live: LiveBackend;
  readonly status: BenchBackend['status'];
  readonly log: (message: string) => void;
}

const encode = <Name extends keyof LiveEvents>(name: Name, data: LiveEvents[Name]): string =>
  `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

/** Server-sent events. Nothing queues for a slow listener: it misses samples, then starts again from the last seconds. */
export class Events {
  private readonly listeners = new Set<Listener>();
  private timer?: NodeJS.Timeout;
  private unlisten?: () => void;
  private lastProblem?: string;

  constructor(private readonly options: EventsOptions) {}

  get full(): boolean {
    return this.listeners.size >= MAX_LISTENERS;
  }

  start(): void {
    this.timer = setInterval(() => this.sendStatus(), STATUS_EVERY_MS);
    this.unlisten = this.options.live.listen({
      watches: (bench) => [...this.listeners].some((listener) => listener.bench === bench),
      samples: (samples) => {
        const watching = [...this.listeners].filter(({ bench }) => bench === samples.bench);
        this.send(watching, encode('samples', samples));
      },
      finished: (run) => {
        this.send(this.listeners, encode('run', run));
        for (const { behind } of this.listeners) if (behind) behind.runs = [...behind.runs, run].slice(-RUNS_KEPT);
        // By then the recorder no longer lists it.
        setImmediate(() => this.sendStatus());
      },
    });
  }

  stop(): void {
    clearInterval(this.timer);
    this.unlisten?.();
    for (const { stream } of this.listeners) stream.end();
    this.listeners.clear();
  }

  add(stream: Writable, bench?: string): void {
    const listener: Listener = { stream, bench };
    this.listeners.add(listener);
    stream.once('close', () => this.listeners.delete(listener));
    stream.on('drain', () => listener.behind && this.greet(listener));
    stream.write('retry: 1000\n\n');
    this.greet(listener);
  }

  sendStatus(): void {
    if (this.listeners.size > 0) this.send(this.listeners, this.status());
  }

  private greet(listener: Listener): void {
    const { stream, bench, behind } = listener;
    listener.behind = undefined;
    const samples = bench === undefined ? '' : encode('samples', this.options.live.history(bench));
    stream.write(this.status() + samples + (behind?.runs ?? []).map((run) => encode('run', run)).join(''));
  }

  /** With none to give, the page's silence alarm tells the operator, and recording goes on. */
  private status(): string {
    try {
      return encode('status', this.options.status());
    } catch (error) {
      if (messageOf(error) !== this.lastProblem) this.options.log(`the console has no status: ${messageOf(error)}`);
      this.lastProblem = messageOf(error);
      return '';
    }
  }

  private send(listeners: Iterable<Listener>, event: string): void {
    for (const listener of listeners) {
      const { stream } = listener;
      if (stream.writableLength > MAX_UNSENT_BYTES) listener.behind ??= { sinceMs: performance.now(), runs: [] };
      if (!listener.behind) stream.write(event);
      else if (performance.now() - listener.behind.sinceMs > GIVE_UP_MS) stream.destroy();
    }
  }
}
