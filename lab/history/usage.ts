import { join } from 'node:path';
import { parseBench } from '../../analysis/index.js';
import type { Archive } from '../../archive/runs/runs.js';
import { BENCH_NAME, type Bench } from '../../core/bench/bench.js';
import { designLifeOf } from '../../core/bench/design-life.js';
import type { Site } from '../../core/site/site.js';
import { loadBench } from '../site/benches.js';
import { omissions, withArchiveIfAny } from './list.js';

export interface BenchUsage {
  readonly bench: string;
  readonly runs: number;
  readonly cycles: number;
  readonly running_time_s: number;
  readonly design_life: { readonly cycles: number | null; readonly running_time_s: number | null };
  /** Fractions of the design life. */
  readonly used: { readonly cycles: number | null; readonly running_time: number | null };
  /** Among `runs`. Tables of readings have cycles but no length. */
  readonly void_runs: number;
  readonly untimed_runs: number;
  /** Not counted. */
  readonly simulated_runs: number;
}

export interface Usage {
  readonly benches: readonly BenchUsage[];
  readonly notes: readonly string[];
}

const SCOPE =
  'Only recorded runs count, so these are lower bounds on use. Running time is the length of the recordings.';
const UNUSED = { runs: 0, cycles: 0, seconds: 0, untimed: 0, voided: 0, simulated: 0 };

function lastSealedBench(archive: Archive | undefined, bench: string): Bench | undefined {
  const last = archive?.find({ bench }).reduce((a, b) => (a.position > b.position ? a : b));
  const folder = last && archive?.folderOf(last);
  return folder && parseBench(folder.benchText(), join(folder.path, 'bench.yaml'));
}

function usageIn(archive: Archive | undefined, site: Site, named?: string): Usage {
  const totals = new Map(archive?.search.totals().map((total) => [total.bench, total]));
  const files = [...(named === undefined ? [] : [named]), ...site.benches].filter((one) => !BENCH_NAME.test(one));
  const current = files.map((path) => loadBench(path));
  const names = named === undefined ? [...totals.keys()] : [BENCH_NAME.test(named) ? named : current[0].name];
  const benches = names.map((name): BenchUsage => {
    const { runs, cycles, seconds, untimed, voided, simulated } = totals.get(name) ?? UNUSED;
    const life = designLifeOf(
      current.find((bench) => bench.name === name) ??
        (totals.has(name) ? lastSealedBench(archive, name) : undefined) ??
        loadBench(name, site),
    );
    return {
      ...{ bench: name, runs, cycles, running_time_s: seconds },
      design_life: { cycles: life.cycles, running_time_s: life.seconds },
      used: { cycles: life.cycles ? cycles / life.cycles : null, running_time: life.seconds && seconds / life.seconds },
      ...{ void_runs: voided, untimed_runs: untimed, simulated_runs: simulated },
    };
  });
  return { benches, notes: [SCOPE, ...(archive ? omissions(archive, {}) : [])] };
}

/** The design life is that of the file named, else of the site's bench file, else of the one last sealed. */
export const usageOf = (site: Site, { bench }: { readonly bench?: string } = {}): Usage =>
  withArchiveIfAny(site.data, (archive) => usageIn(archive, site, bench));
