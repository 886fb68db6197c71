import type { Command } from 'commander';
import { initSite } from '../../lab/site/init.js';
import { print, table } from '../output.js';

function init(folder: string, { bench }: { bench: string }): void {
  const { benchFile, siteFile, hadSite } = initSite(folder, bench);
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
