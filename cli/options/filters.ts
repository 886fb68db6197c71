import { type Command, Option } from 'commander';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { type FilterOptions, VERDICTS } from '../../lab/history/filters.js';
import { under } from './headings.js';

/** Runs know their bench by name. The analysis is loaded only to read a bench file's. */
async function nameBench(command: Command): Promise<void> {
  const { bench } = command.opts<FilterOptions>();
  if (bench === undefined || BENCH_NAME.test(bench)) return;
  const { loadBench } = await import('../../lab/site/benches.js');
  command.setOptionValue('bench', loadBench(bench).name);
}

export const addFilterOptions = under('filters', (command) =>
  command
    .option('--bench <bench>', "of this bench: its name, or its file's path")
    .option('--procedure <name>', 'of this procedure')
    .option('--specimen <name>', 'of this specimen')
    .option('--campaign <name>', 'of this campaign')
    .option('--operator <name>', 'by this operator')
    .addOption(new Option('--verdict <verdict>', `with this verdict: ${VERDICTS.join(', ')}`))
    .option('--from <date>', 'begun on or after this day or instant (UTC unless it has a zone)')
    .option('--to <date>', 'begun up to this instant, or to the end of this day')
    .option('--sensor <name>', 'that recorded this serial number, channel or calibration certificate')
    .option('--since-calibration', 'with --sensor: since it was last calibrated')
    .option('--limit <count>', 'at most so many, the most recent')
    .hook('preAction', nameBench),
);
