import { accessSync, constants, existsSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { unmeetableWhens } from '../../analysis/plan.js';
import { isMeasuring } from '../../analysis/verdicts/instruments.js';
import type { Bench } from '../../core/bench/bench.js';
import { type Diagnosis, ok, problem, warning } from './diagnosis.js';

const LOW_DISK = { warning: 1e9, problem: 50e6 };
const DUE_SOON_DAYS = 30;
const DAY_MS = 86_400_000;

export function checkDisk(data: string): Diagnosis {
  let folder = data;
  while (!existsSync(folder)) folder = dirname(folder);
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    return problem('disk', `${folder} cannot be written to; change its permissions, or give --data another folder`);
  }
  const { bavail, bsize } = statfsSync(folder);
  const free = bavail * bsize;
  const text = `${(free / 1e9).toFixed(2)} GB free for ${data}`;
  if (free < LOW_DISK.problem) return problem('disk', `only ${text}; make room before testing`);
  return free < LOW_DISK.warning ? warning('disk', `only ${text}`) : ok('disk', text);
}

export const checkRequirements = (bench: Bench): Diagnosis[] =>
  [...bench.procedures].flatMap(([name, spec]) =>
    unmeetableWhens(bench, spec).map(({ message }) => problem(`${bench.name}: ${name}`, message)),
  );

export function checkCalibrations(bench: Bench, nowMs: number): Diagnosis[] {
  const subject = `${bench.name}: calibration`;
  const day = (ms: number) => new Date(ms).toISOString().slice(0, 10);
  const sensors = [...bench.channels].filter(([name]) => isMeasuring(bench, name));
  const dated = sensors.flatMap(([name, { calibration }]) => (calibration ? [{ name, ...calibration }] : []));
  const found = dated.flatMap(({ name, date, due }) => {
    if (due < day(nowMs)) return warning(subject, `${name} was due on ${due}; what depends on it will be inconclusive`);
    if (date > day(nowMs)) return warning(subject, `${name} is dated ${date}, in the future; check it and this clock`);
    return due <= day(nowMs + DUE_SOON_DAYS * DAY_MS) ? warning(subject, `${name} is due on ${due}`) : [];
  });
  const undeclared = sensors.filter(([, { calibration }]) => !calibration).map(([name]) => name);
  if (undeclared.length > 0) found.push(warning(subject, `none is declared for ${undeclared.join(', ')}`));
  return found.length > 0 || dated.length === 0 ? found : [ok(subject, `all ${dated.length} sensors are in date`)];
}
