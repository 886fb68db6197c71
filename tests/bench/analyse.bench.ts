import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { spawnCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';
import { median, repeated, report } from './support/figures.js';

const HEADER =
  'time [s],speed [m/s],position [m],pressure_in [bar],pressure_out [bar],drive_command,brake_pressure [bar],torque [N·m],temperature [°C]\n';
const [RATE, CYCLE_S] = [1000, 20];

/** A start and a stop of 0.272 m in every 20 s, at 1 kHz. */
function writeCycles(path: string, rows: number): void {
  const { normal } = seededRandom(1, 'bench');
  const noisy = (value: number, sigma: number, places: number) => (value + sigma * normal()).toFixed(places);
  const bump = (x: number) => Math.exp(-(x * x));
  let [text, position] = [HEADER, 0];
  for (let i = 0; i < rows; i++) {
    const t = (i % (RATE * CYCLE_S)) / RATE;
    const speed = 0.8 * Math.max(0, Math.min(1, (t - 2.04) / 0.7, 1 - (t - 15.04) / 0.6));
    const on = Number(t >= 2 && t < 15);
    position += speed / RATE;
    const pressures = [4 + on * (60 + 50 * bump((t - 2.25) / 0.08)), 4 + 140 * bump((t - 15.3) / 0.09)].map((bar) =>
      noisy(bar, 0.15, 3),
    );
    const others = [noisy(0, 0.15, 3), noisy(100 * on, 0.3, 2), noisy(40, 0.3, 2)];
    text += `${i / RATE},${noisy(speed, 0.0015, 5)},${position.toFixed(4)},${pressures},${on},${others}\n`;
    if (text.length < 1e6 && i < rows - 1) continue;
    appendFileSync(path, text);
    text = '';
  }
}

async function timed(rows: number) {
  const cwd = tempFolder();
  writeCycles(join(cwd, 'run.csv'), rows);
  const hook = join(cwd, 'peak.cjs');
  writeFileSync(
    hook,
    "process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));",
  );
  const runs = await repeated(async () => {
    const began = performance.now();
    const { stdout } = await spawnCli(['analyse', 'run.csv', '--bench', 'generic', '--json'], {
      cwd,
      env: { NODE_OPTIONS: `-r ${hook}` },
    });
    const seconds = (performance.now() - began) / 1000;
    expect(JSON.parse(stdout).summary.braking_distance).toMatchObject({
      n: rows / RATE / CYCLE_S,
      mean: expect.closeTo(0.272, 3),
    });
    return { seconds, megabytes: (Number(readFileSync(join(cwd, 'peak'), 'utf8')) * 1024) / 1e6 };
  });
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: median(runs.map(({ megabytes }) => megabytes)),
  };
}

test('analyse of a long CSV', async () => {
  const [one, ten] = [await timed(1e6), await timed(1e7)];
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
