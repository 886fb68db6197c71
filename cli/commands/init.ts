import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { SITE_FILE } from '../../core/site/site.js';
import { packagePath } from '../../lab/package.js';
import { shippedBenchNames, shippedBenchPath } from '../../lab/site/benches.js';
import { print, table } from '../output.js';

const template = (file: string, bench: string): string =>
  readFileSync(packagePath(`fixtures/templates/${file}`), 'utf8').replace(/\bBENCH\b/g, bench);

function init(folder: string, { bench }: { bench: string }): void {
  if (!BENCH_NAME.test(bench)) {
    throw new InputError(`--bench ${quote(bench)}: a bench's name has up to 64 letters, digits, - and _`);
  }
  const [benchFile, siteFile] = [join(folder, 'benches', `${bench}.yaml`), join(folder, SITE_FILE)];
  if (existsSync(benchFile)) throw new InputError(`${benchFile} exists already; edit it, or choose another name`);
  // The shipped generic bench declares nothing, so it would give a newcomer nothing to edit.
  const copied = bench !== 'generic' && shippedBenchNames().includes(bench);
  mkdirSync(join(folder, 'benches'), { recursive: true });
  writeFileSync(benchFile, copied ? readFileSync(shippedBenchPath(bench)) : template('bench.yaml', bench));
  const hadSite = existsSync(siteFile);
  if (!hadSite) writeFileSync(siteFile, template(SITE_FILE, bench));

  print(`Wrote ${benchFile}: describe your sensors and limits there.`);
  print(hadSite ? `Kept ${siteFile}: add benches/${bench}.yaml to its list of benches.` : `Wrote ${siteFile}.`);
  const steps = [
    ['benchcert serve', 'record, and leave it running'],
    [`benchcert agent --bench ${bench} --source simulator`, 'in another terminal: a simulated run'],
    [`benchcert agent --bench ${bench} --source serial:DEVICE`, 'your own samples; or modbus:HOST:PORT, or stdin'],
    ['benchcert doctor', 'if none arrive, it says which link is broken'],
  ];
  print(`\nNext, in ${folder === '.' ? 'this folder' : folder}:\n${table(steps)}`);
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented site config and a bench file to edit')
    .argument('[dir]', 'where to write them', '.')
    .requiredOption('--bench <name>', "a shipped bench's name to start from, or a new name for a generic bench")
    .action(init);
}
