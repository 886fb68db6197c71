import { type Command, Option } from 'commander';
import type { RunFilter } from '../../archive/runs/runs.js';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { Verdict } from '../../core/run/result.js';
import { parseDate } from '../../core/time.js';

const VERDICTS: readonly Verdict[] = ['pass', 'fail', 'inconclusive', 'invalid', 'none'];
const DAY_US = 86_400e6;

export interface FilterOptions {
  readonly bench?: string;
  readonly procedure?: string;
  readonly specimen?: string;
  readonly campaign?: string;
  readonly operator?: string;
  readonly verdict?: string;
  readonly from?: string;
  readonly to?: string;
  readonly sensor?: string;
  readonly sinceCalibration?: boolean;
  readonly limit?: string;
}

/** Runs know their bench by name. The analysis is loaded only to read a bench file's. */
async function nameBench(command: Command): Promise<void> {
  const { bench } = command.opts<FilterOptions>();
  if (bench === undefined || BENCH_NAME.test(bench)) return;
  const { loadBench } = await import('../../lab/site/benches.js');
  command.setOptionValue('bench', loadBench(bench).name);
}

export function addFilterOptions(command: Command): Command {
  return command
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
    .hook('preAction', nameBench);
}

function verdictOf(text: string): Verdict {
  const verdict = VERDICTS.find((one) => one === text.toLowerCase());
  if (!verdict) throw new InputError(`--verdict ${quote(text)} is not one of ${VERDICTS.join(', ')}`);
  return verdict;
}

function limitOf(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InputError(`--limit ${quote(text)} must be a whole number from 1`);
  return Number(text);
}

const endOf = (date: string): number => parseDate(date) + (date.includes(':') ? 0 : DAY_US - 1);

/** Holds only the keys that were given. */
export function filterOf(options: FilterOptions): RunFilter {
  const { bench, procedure, specimen, campaign, operator, verdict, from, to, sensor, sinceCalibration, limit } =
    options;
  if (sinceCalibration && sensor === undefined) {
    throw new InputError('--since-calibration needs a sensor; add --sensor with its serial number or channel');
  }
  const read = <T>(text: string | undefined, parse: (text: string) => T) => (text === undefined ? text : parse(text));
  const [fromUs, toUs] = [read(from, parseDate), read(to, endOf)];
  if (fromUs !== undefined && toUs !== undefined && fromUs > toUs) {
    throw new InputError(`--from ${from} is after --to ${to}; swap them`);
  }
  const filter: RunFilter = {
    ...{ bench, procedure, specimen, campaign, operator, fromUs, toUs, sensor, sinceCalibration },
    verdict: read(verdict, verdictOf),
    limit: read(limit, limitOf),
  };
  return Object.fromEntries(Object.entries(filter).filter(([, value]) => value !== undefined));
}
