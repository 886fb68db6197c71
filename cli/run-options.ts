import type { Command } from 'commander';
import { planOf } from '../analysis/index.js';
import type { Bench } from '../core/bench.js';
import { InputError } from '../core/errors.js';
import { type RunDetails, runDetailsSchema } from '../core/run.js';
import { parseSettings, procedureOption, setOption } from './options.js';

export interface RunOptions {
  readonly procedure?: string;
  readonly set?: string[];
  readonly specimen?: string;
  readonly operator?: string;
  readonly campaign?: string;
}

export const addRunOptions = (command: Command): Command =>
  command
    .addOption(procedureOption())
    .addOption(setOption())
    .option('--specimen <name>', 'what is being tested')
    .option('--operator <name>', 'who runs the test')
    .option('--campaign <name>', 'the series of runs that this one belongs to');

/** Checked now, because after the test it is too late to learn that a setting was wrong. */
export function detailsOf(bench: Bench, options: RunOptions, settings = parseSettings(options.set)): RunDetails {
  const { procedure } = planOf(bench, options.procedure, settings);
  const { data, error } = runDetailsSchema.safeParse({ ...options, procedure, settings });
  if (data) return data;
  const [field] = error.issues[0].path;
  throw new InputError(`--${field === 'settings' ? 'set' : String(field)} takes 1 to 200 characters`);
}
