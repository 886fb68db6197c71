import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { spawnCli } from '../support/cli.js';
import { lacksModule, PYTHON } from '../support/python.js';
import { tempFolder } from '../support/temp.js';
import { BRAKING_DISTANCE, type Cycles, writeCycles } from './support/cycles.js';
import { median, repeated, report } from './support/figures.js';

const LONG: Cycles = { count: 50, rate_hz: 1000, period_s: 20, on_s: 2, off_s: 15 };
const MANY: Cycles = { count: 5000, rate_hz: 100, period_s: 4, on_s: 0.5, off_s: 2.5 };

const SCRIPT = fileURLToPath(new URL('support/stops.py', import.meta.url));
const PEAK_HOOK =
  "process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));";

const BENCH = `version: 1
name: cycling
rig: generic
channels:
  speed: { unit: m/s, range: [-2 m/s, 2 m/s], accuracy: 0.2 % of reading }
  pressure_in: { unit: bar, range: [0 bar, 250 bar], accuracy: 0.25 % of span }
  pressure_out: { unit: bar, range: [0 bar, 250 bar], accuracy: 0.25 % of span }
procedures:
  motion:
    requirements:
      - { metric: braking_distance, max: 30 cm, source: Example specification }
      - { metric: peak_delta_p, max: 160 bar, source: Example specification }
    predictions:
      braking_distance: 27 cm
`;

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

const medianOf = (costs: readonly Cost[]): Cost => ({
  seconds: median(costs.map(({ seconds }) => seconds)),
  megabytes: median(costs.map(({ megabytes }) => megabytes)),
});

/** Whole commands on one file, start-up included. Each must find every stop, and the distance that the motion had. */
function contenders(cycles: Cycles) {
  const cwd = tempFolder();
  writeCycles(join(cwd, 'run.csv'), cycles);
  writeFileSync(join(cwd, 'bench.yaml'), BENCH);
  writeFileSync(join(cwd, 'peak.cjs'), PEAK_HOOK);
  const truth = { count: cycles.count, mean: expect.closeTo(BRAKING_DISTANCE, 3) };
  return {
    cwd,
    async analyse(...flags: string[]): Promise<Cost> {
      const began = performance.now();
      const { status, stdout } = await spawnCli(['analyse', 'run.csv', '--bench', 'bench.yaml', ...flags], {
        cwd,
        env: { NODE_OPTIONS: '-r ./peak.cjs' },
      });
      const seconds = (performance.now() - began) / 1000;
      const [, millimetres, count] = /^ {2}Braking distance +([\d.]+) mm .* (\d+)$/m.exec(stdout) ?? [];
      expect({ status, count: Number(count), mean: Number(millimetres) / 1000 }).toEqual({ status: 0, ...truth });
      return { seconds, megabytes: (Number(readFileSync(join(cwd, 'peak'), 'utf8')) * 1024) / 1e6 };
    },
    pandas(): number {
      const began = performance.now();
      const { stdout } = spawnSync(PYTHON, [SCRIPT, 'run.csv'], { cwd, encoding: 'utf8' });
      const seconds = (performance.now() - began) / 1000;
      expect(JSON.parse(stdout).distance).toMatchObject(truth);
      return seconds;
    },
  };
}

function reportRatio(what: string, ours: number, pandas: number, most: number): void {
  report({
    what,
    measured: `${ours.toFixed(2)} s: ${(ours / pandas).toFixed(2)} × a pandas script's ${pandas.toFixed(2)} s`,
    target: `at most ${most} ×`,
    met: ours <= most * pandas,
  });
}

const noPandas = lacksModule('pandas');
if (noPandas) report({ what: '`analyse` beside pandas', measured: 'skipped: sudo apt-get install python3-pandas' });

test.skipIf(noPandas)('50 cycles, beside pandas', async () => {
  const { analyse, pandas } = contenders(LONG);
  const rounds = await repeated(async () => ({ theirs: pandas(), ours: await analyse() }));
  const { seconds } = medianOf(rounds.map(({ ours }) => ours));
  reportRatio('`analyse` of 1,000,000 rows and 50 cycles', seconds, median(rounds.map(({ theirs }) => theirs)), 1.2);
});

test.skipIf(noPandas)('5,000 cycles and their certificate, beside pandas', async () => {
  const { cwd, analyse, pandas } = contenders(MANY);
  const rounds = await repeated(async () => ({
    theirs: pandas(),
    ours: await analyse(),
    certified: await analyse('--pdf', 'run.pdf'),
  }));
  const { seconds } = medianOf(rounds.map(({ ours }) => ours));
  reportRatio('`analyse` of 2,000,000 rows and 5,000 cycles', seconds, median(rounds.map(({ theirs }) => theirs)), 3);
  const whole = medianOf(rounds.map(({ certified }) => certified));
  const size = statSync(join(cwd, 'run.pdf')).size / 1e6;
  report({
    what: 'that file to a certificate',
    measured: `${whole.seconds.toFixed(2)} s: ${(whole.seconds / seconds).toFixed(2)} × the analysis, ${whole.megabytes.toFixed(0)} MB, a PDF of ${size.toFixed(1)} MB`,
    target: 'at most 1.5 ×, under 500 MB',
    met: whole.seconds <= 1.5 * seconds && whole.megabytes < 500,
  });
});

async function timed(count: number): Promise<Cost> {
  const { analyse } = contenders({ ...LONG, count });
  return medianOf(await repeated(() => analyse()));
}

test('analyse of a long CSV', async () => {
  const [one, ten] = [await timed(LONG.count), await timed(10 * LONG.count)];
  report({
    what: '`analyse` of 1,000,000 rows of 8 channels',
    measured: `${one.seconds.toFixed(2)} s, ${one.megabytes.toFixed(0)} MB`,
    target: 'under 3 s and 400 MB',
    met: one.seconds < 3 && one.megabytes < 400,
  });
  const [time, memory] = [ten.seconds / one.seconds, ten.megabytes / one.megabytes];
  report({
    what: 'ten times the rows',
    measured: `${time.toFixed(1)} × the time, ${memory.toFixed(1)} × the memory`,
    target: 'at most 11 ×',
    met: Math.max(time, memory) <= 11,
  });
});
