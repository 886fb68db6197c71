import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { nearestName } from '../../core/near-name.js';
import { packagePath } from '../../lab/package.js';
import { shippedBenchNames } from '../../lab/site/benches.js';
import { EXAMPLES, exampleNamed } from '../../lab/site/examples.js';
import { type InitOptions, initExample, initSite, TEMPLATES } from '../../lab/site/init.js';
import { note, print, table } from '../output.js';

function copyExample(folder: string, name: string): void {
  const example = exampleNamed(name);
  const { benchFile, siteFile, hadSite, copies } = initExample(folder, example);
  for (const file of [benchFile, ...copies]) print(`Wrote ${file}.`);
  print(hadSite ? `Kept ${siteFile}: add benches/${example.bench}.yaml to its list of benches.` : `Wrote ${siteFile}.`);
  print(`\nNext, follow ${packagePath(`docs/tutorials/${example.page}`)}`);
}

function init(folder: string, options: InitOptions): void {
  const { bench, benchFile, siteFile, hadSite, recording } = initSite(folder, options);
  const meant = options.template === undefined && nearestName(bench, shippedBenchNames());
  if (meant) note(`${bench} is a new, generic bench. To start from a shipped one, did you mean --bench ${meant}?`);
  print(`Wrote ${benchFile}: describe your sensors and limits there.`);
  print(hadSite ? `Kept ${siteFile}: add benches/${bench}.yaml to its list of benches.` : `Wrote ${siteFile}.`);
  if (recording) print(`Wrote ${recording}: a simulated run.`);
  const analyse = (file: string) =>
    `benchcert analyse ${basename(file)} --bench ${hadSite ? `benches/${bench}.yaml` : bench} --pdf ${bench}.pdf`;
  const steps = [
    ...(recording ? [[analyse(recording), 'its verdict and certificate']] : []),
    ['benchcert serve', 'record, and leave it running; "Set up" in its console does the rest too'],
    [`benchcert agent --bench ${bench} --source simulator`, 'in another terminal: a simulated run'],
    [
      `benchcert agent --bench ${bench} --source serial:DEVICE`,
      'your own samples; or modbus:HOST:PORT, modbus-rtu:DEVICE or stdin',
    ],
    ['benchcert doctor', 'if none arrive, it says which link is broken'],
  ];
  print(`\nNext, in ${folder === '.' ? 'this folder' : folder}:\n${table(steps)}`);
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented site config and a bench file to edit')
    .argument('[dir]', 'where to write them', '.')
    .option('--bench <name>', "a shipped bench's name to start from, or a new name for a generic bench")
    .option('--template <name>', `a test to start from, with a simulated run: ${TEMPLATES.join(', ')}`)
    .addOption(
      new Option('--example <name>', `a tutorial's files: ${[...EXAMPLES.keys()].join(', ')}`).conflicts([
        'bench',
        'template',
      ]),
    )
    .action((folder: string, options: InitOptions & { readonly example?: string }) =>
      options.example === undefined ? init(folder, options) : copyExample(folder, options.example),
    );
}
