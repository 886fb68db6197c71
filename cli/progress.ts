import { fstatSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { type Step, watchProgress } from '../core/progress.js';
import { ProgressLine } from './progress-line.js';
import type { Shown } from './progress-thread.js';

/** These may wait for ever with nothing to do, so only their steps are shown. */
const ENDLESS = ['serve', 'demo', 'agent'];
/** A command that has begun no step by then gets its thread all the same. A quicker one never pays for it. */
const THREAD_AFTER_MS = 1000;
const NEWLINE = 10;

const textOf = (steps: readonly Step[]): string =>
  steps
    .map(({ doing, percent }) => (percent === undefined ? doing : `${doing}, ${percent} %`))
    .join(': ')
    .replace(/\p{Cc}/gu, '?');

/** Has `around` called for whatever is written to a stream, by whichever part of the program. */
function intercept(stream: NodeJS.WriteStream, around: (write: () => boolean, endsLine: boolean) => boolean): void {
  const write = stream.write.bind(stream) as (...given: unknown[]) => boolean;
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) =>
    around(() => write(chunk, ...rest), ['\n', NEWLINE].includes(chunk.at(-1) ?? NEWLINE));
}

/** Shows on standard error, which must be a terminal, what has been under way for two seconds. Once in a process. */
export function showProgress(command: string | undefined): void {
  const { stdout, stderr } = process;
  const line = new ProgressLine();
  const endless = ENDLESS.includes(command ?? '');
  let thread: Worker | undefined;
  let sinceMs = endless ? undefined : performance.timeOrigin;
  let [midLine, handedOver] = [false, false];
  const releaseIfFree = () => sinceMs !== undefined && !midLine && !handedOver && line.release();

  function show(steps: readonly Step[]): void {
    const idle = endless && steps.length === 0;
    sinceMs = idle ? undefined : (sinceMs ?? Date.now());
    if (!thread) {
      thread = new Worker(new URL('./progress-thread.js', import.meta.url), { workerData: line.shared, execArgv: [] });
      // The work matters more than the sight of it.
      thread.on('error', () => {}).unref();
    }
    const shown: Shown =
      sinceMs === undefined ? null : { text: textOf(steps) || 'working', sinceMs, columns: stderr.columns || 80 };
    thread.postMessage(shown);
    if (idle) line.withhold();
    releaseIfFree();
  }

  for (const terminal of [stderr, stdout].filter(({ isTTY }) => isTTY)) {
    intercept(terminal, (write, endsLine) => {
      line.withhold();
      const written = write();
      midLine = !endsLine;
      releaseIfFree();
      return written;
    });
  }
  if (!stdout.isTTY && !fstatSync(stdout.fd).isFile()) {
    // The reader of a pipe, such as `less` or `jq`, may write to this terminal from now on.
    intercept(stdout, (write) => {
      handedOver = true;
      line.withhold();
      return write();
    });
  }
  process.on('exit', () => line.withhold());
  watchProgress(show);
  if (!endless) setTimeout(() => thread || show([]), THREAD_AFTER_MS).unref();
}
