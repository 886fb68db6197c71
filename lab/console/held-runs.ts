import { plotsOf } from '../../analysis/index.js';
import type { RunData } from '../../archive/runs/folder.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { MAX_COMPARED_RUNS } from '../../core/history/run-comparison.js';
import type { Plot } from '../../core/run/plot.js';
import { type OpenRun, openRun } from '../history/sealed-run.js';

// Every zoom and every drag asks about the same samples, and a sealed revision never changes.

export interface HeldRun extends OpenRun {
  readonly data: RunData;
}

/** About 100 MB. Past it, only the runs that are being looked at are held. */
const MAX_VALUES = 12e6;

/** By the hash of the manifest, the least recently used first. */
const held = new Map<string, { values: number; run: HeldRun }>();

function read(archive: Archive, run: SealedRun): HeldRun {
  const [opened, data] = [openRun(archive, run), archive.folderOf(run).data()];
  let drawn: Plot[] | undefined;
  const plots = () => (drawn ??= 'recording' in data ? plotsOf(data.recording, opened.bench, opened.result) : []);
  return { ...opened, data, plots };
}

/** Runs with their samples, of which this process has one copy. Room is made before any is read. */
export function heldRuns(archive: Archive, runs: readonly SealedRun[]): HeldRun[] {
  const wanted = new Map(runs.map((run) => [run.manifestSha256, archive.folderOf(run).valueCount()]));
  let [count, values] = [wanted.size, [...wanted.values()].reduce((sum, one) => sum + one, 0)];
  for (const [key, other] of [...held].reverse()) {
    if (wanted.has(key)) continue;
    values += other.values;
    if (++count > MAX_COMPARED_RUNS || values > MAX_VALUES) held.delete(key);
  }
  return runs.map((run) => {
    const key = run.manifestSha256;
    const known = held.get(key) ?? { values: wanted.get(key) ?? 0, run: read(archive, run) };
    held.delete(key);
    held.set(key, known);
    return known.run;
  });
}
