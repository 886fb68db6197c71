import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseBench } from '../analysis/rigs/index.js';
import type { Bench } from '../core/bench.js';
import { InputError, quote } from '../core/errors.js';
import { MAX_YAML_LENGTH } from '../core/yaml-file.js';
import { decodeText } from '../ingest/files/text.js';
import { packagePath } from './package.js';

const SHIPPED = packagePath('fixtures/benches');

export const shippedBenchNames = (): string[] => readdirSync(SHIPPED).map((file) => file.replace(/\.yaml$/, ''));

/** Loads a shipped bench by its name, or any other by its path. */
export function loadBench(nameOrPath: string): Bench {
  const shipped = shippedBenchNames();
  const path = shipped.includes(nameOrPath) ? join(SHIPPED, `${nameOrPath}.yaml`) : nameOrPath;
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new InputError(`no bench ${quote(nameOrPath)}: give a bench file's path, or one of ${shipped.join(', ')}`);
  }
  if (statSync(path).size > MAX_YAML_LENGTH) throw new InputError(`${path}: longer than the limit of 256 KiB`);
  return parseBench(decodeText(readFileSync(path)), path);
}
