import { type ChildProcess, fork } from 'node:child_process';
import type { HeardLines } from '../../ingest/agent/sources/lines/preview.js';
import type { Notify } from '../notify.js';
import { packagePath } from '../package.js';
import type { AgentMessage, AgentOrder } from './agent-process.js';

const RESTART_MS = 2000;
/** One that refuses its settings is tried less often. A saved bench file starts it at once. */
const REFUSED_MS = 30_000;
const STOP_MS = 10_000;
const KEPT_NOTES = 4;

/**
 * Keeps one device's agent running, in a process of its own: in the recorder's, each sync of the journal would delay
 * the samples that are stamped on arrival.
 */
export class DeviceAgent {
  heard: HeardLines = { first: [], last: [] };
  /** Its latest messages. */
  notes: string[] = [];
  private child?: ChildProcess;
  private ended: Promise<unknown> = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly order: () => AgentOrder,
    private readonly log: Notify,
  ) {
    this.start();
  }

  get running(): boolean {
    return this.child !== undefined;
  }

  /** What has no receipt by then stays in its spool, for the next agent to send. */
  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    const { child } = this;
    child?.send('stop', () => {});
    const timer = setTimeout(() => child?.kill('SIGKILL'), STOP_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private note(note: string): void {
    if (note === this.notes.at(-1)) return;
    this.notes = [...this.notes, note].slice(-KEPT_NOTES);
    this.log(note);
  }

  private start(): void {
    const child = fork(packagePath('dist/lab/station/agent-process.js'), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child = child;
    child.on('message', (sent: AgentMessage) => {
      if ('note' in sent) this.note(sent.note);
      else this.heard = sent.heard;
    });
    this.ended = new Promise<number | null>((resolve) => {
      child.on('close', resolve).on('error', ({ message }) => {
        this.note(`WARNING: the agent could not be started: ${message}`);
        resolve(null);
      });
    }).then((status) => {
      this.child = undefined;
      if (this.stopped) return;
      if (status !== 2) this.note('WARNING: the agent ended unexpectedly, and is started again');
      this.timer = setTimeout(() => this.start(), status === 2 ? REFUSED_MS : RESTART_MS);
    });
    child.send(this.order(), () => {});
  }
}
