import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { planOf } from '../../analysis/index.js';
import { parseBench } from '../../analysis/rigs/index.js';
import { BENCH_NAME, type Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { didYouMean } from '../../core/near-name.js';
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

export const benchFrom = (text: string, path: string): Bench => withWorkingTrigger(parseBench(text, path), path);

export interface BenchFile {
  readonly bench: Bench;
  readonly path: string;
}

function readBench(path: string, known: readonly string[]): BenchFile {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new InputError(
      `no bench ${quote(path)}: give a bench file's path, or one of ${known.join(', ')}${didYouMean(path, known)}`,
    );
  }
  return { bench: benchFrom(readYamlText(path), path), path };
}

/** By path, or by name: a bench in the site config comes before a shipped one of the same name. */
export function findBench(nameOrPath: string, site?: Pick<Site, 'benches'>): BenchFile {
  const shipped = shippedBenchNames();
  const files = BENCH_NAME.test(nameOrPath) ? (site?.benches.filter((entry) => !BENCH_NAME.test(entry)) ?? []) : [];
  const own = files.map((path) => readBench(path, shipped));
  const known = [...new Set([...own.map(({ bench }) => bench.name), ...shipped])];
  return (
    own.find(({ bench }) => bench.name === nameOrPath) ??
    readBench(shipped.includes(nameOrPath) ? shippedBenchPath(nameOrPath) : nameOrPath, known)
  );
}

export const loadBench = (nameOrPath: string, site?: Pick<Site, 'benches'>): Bench => findBench(nameOrPath, site).bench;

const nameIn = (path: string): string | undefined =>
  existsSync(path) && statSync(path).isFile() ? /^name:[ \t]*["']?([\w-]+)/m.exec(readYamlText(path))?.[1] : undefined;

/** What `--bench` may name, whether or not each file is sound. */
export const benchNames = ({ benches }: Pick<Site, 'benches'>): string[] => [
  ...benches.flatMap((entry) => (BENCH_NAME.test(entry) ? entry : (nameIn(entry) ?? []))),
  ...shippedBenchNames(),
];

/** For asking a recorder, which goes on under the last good file. So this needs no more of a file than its `name` line. */
export function benchNameOf(nameOrPath: string, site?: Pick<Site, 'benches'>): string {
  try {
    return loadBench(nameOrPath, site).name;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const name = nameIn(nameOrPath) ?? nameOrPath;
    if (!BENCH_NAME.test(name)) throw error;
    return name;
  }
}

/** The benches named by `--bench`, else those in the site config, else all the shipped ones. */
export function findBenches(named: readonly string[] | undefined, site: Pick<Site, 'benches'>): BenchFile[] {
  const files = (named ?? (site.benches.length > 0 ? site.benches : shippedBenchNames())).map((one) =>
    findBench(one, site),
  );
  const benches = files.map(({ bench }) => bench);
  const twice = benches.find((bench, i) => benches.findIndex(({ name }) => name === bench.name) !== i);
  if (twice) throw new InputError(`two benches are named ${twice.name}; change the name in one bench file`);
  return files;
}

export const loadBenches = (named: readonly string[] | undefined, site: Pick<Site, 'benches'>): Bench[] =>
  findBenches(named, site).map(({ bench }) => bench);
