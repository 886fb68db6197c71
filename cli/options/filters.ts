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
    .option('--bench <bench>', "only runs of this bench: its name, or its file's path")
    .option('--procedure <name>', 'only runs of this procedure')
    .option('--specimen <name>', 'only runs of this specimen')
    .option('--campaign <name>', 'only runs of this campaign')
    .option('--operator <name>', 'only runs by this operator')
    .addOption(new Option('--verdict <verdict>', `only runs with this verdict: ${VERDICTS.join(', ')}`))
    .option('--from <date>', 'only runs begun on or after this day or instant (UTC unless it has a zone)')
    .option('--to <date>', 'only runs begun up to this instant, or to the end of this day')
    .option('--sensor <name>', 'only runs that recorded this serial number, channel or calibration certificate')
    .option('--since-calibration', 'with --sensor: only runs since it was last calibrated')
    .option('--limit <count>', 'only so many runs, the most recent')
    .hook('preAction', nameBench),
);
