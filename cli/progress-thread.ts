import { parentPort, workerData } from 'node:worker_threads';
import { ProgressLine } from './progress-line.js';

// The main file of the thread that progress.ts starts. It keeps the line moving while the main thread computes.

/** Null: nothing is under way. */
export type Shown = { readonly text: string; readonly sinceMs: number; readonly columns: number } | null;

const DELAY_MS = 2000;
const TICK_MS = 200;
const SPINNER = '|/-\\';

const line = new ProgressLine(workerData);
let shown: Shown = null;
let ticks = 0;

const clock = (seconds: number) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;

parentPort?.on('message', (next: Shown) => {
  shown = next;
});

setInterval(() => {
  const elapsedMs = shown ? Date.now() - shown.sinceMs : 0;
  if (!shown || elapsedMs < DELAY_MS) return;
  const start = `${SPINNER[ticks++ % SPINNER.length]} ${clock(Math.floor(elapsedMs / 1000))} `;
  const [room, letters] = [Math.max(8, shown.columns - 1 - start.length), [...shown.text]];
  // The end says how far the work has got, so the middle gives way.
  const half = (room - 3) >> 1;
  if (letters.length > room) letters.splice(half, letters.length - 2 * half, '...');
  line.draw(start + letters.join(''));
}, TICK_MS);
