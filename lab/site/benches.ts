import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { planOf } from '../../analysis/index.js';
import { parseBench } from '../../analysis/rigs/index.js';
import { BENCH_NAME, type Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { packagePath } from '../package.js';
import { readYamlText } from './yaml-text.js';

const SHIPPED = packagePath('fixtures/benches');

export const shippedBenchNames = (): string[] => readdirSync(SHIPPED).map((file) => file.replace(/\.yaml$/, ''));

export const shippedBenchPath = (name: string): string => join(SHIPPED, `${name}.yaml`);

/** Only the rig's design knows whether settings are enough, and after the stop it is too late to learn they were not. */
function withWorkingTrigger(bench: Bench, path: string): Bench {
  try {
    if (bench.trigger?.armed) planOf(bench, bench.trigger.procedure, bench.trigger.settings);
    return bench;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const advice = 'Correct trigger.settings, or set "armed: false" and give them to "run arm"';
    throw new InputError(`${path}: the trigger's runs could not be analysed: ${error.message}\n${advice}`);
  }
}

function readBench(path: string, known: readonly string[]): Bench {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new InputError(`no bench ${quote(path)}: give a bench file's path, or one of ${known.join(', ')}`);
  }
  return withWorkingTrigger(parseBench(readYamlText(path), path), path);
}

/** By path, or by name: a bench in the site config comes before a shipped one of the same name. */
export function loadBench(nameOrPath: string, site?: Pick<Site, 'benches'>): Bench {
  const shipped = shippedBenchNames();
  const files = BENCH_NAME.test(nameOrPath) ? (site?.benches.filter((entry) => !BENCH_NAME.test(entry)) ?? []) : [];
  const own = files.map((path) => readBench(path, shipped));
  const known = [...new Set([...own.map(({ name }) => name), ...shipped])];
  return (
    own.find(({ name }) => name === nameOrPath) ??
    readBench(shipped.includes(nameOrPath) ? shippedBenchPath(nameOrPath) : nameOrPath, known)
  );
}

/** The benches named by `--bench`, else those in the site config, else all the shipped ones. */
export function loadBenches(named: readonly string[] | undefined, site: Pick<Site, 'benches'>): Bench[] {
  const benches = (named ?? (site.benches.length > 0 ? site.benches : shippedBenchNames())).map((one) =>
    loadBench(one, site),
  );
  const twice = benches.find((bench, i) => benches.findIndex(({ name }) => name === bench.name) !== i);
  if (twice) throw new InputError(`two benches are named ${twice.name}; change the name in one bench file`);
  return benches;
}
