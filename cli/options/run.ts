import type { Command } from 'commander';
import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { type RunDetails, runDetailsSchema } from '../../core/run/run.js';
import { parseSettings, procedureOption, setOption } from './common.js';

/** What a person says of the item and the test. Each flag fills the field of RunDetails with the same name. */
const ITEM_FLAGS = {
  specimen: 'what is being tested',
  part_number: "the item's part number",
  serial_number: "the item's serial number",
  item_condition: 'the state that the item came in: new, worn, overhauled',
  customer: 'whom the test is for',
  operator: 'who runs the test',
  departures: 'where the test departs from the method',
  notes: 'anything else for the certificate',
} as const;

const flagOf = (field: string) => `--${field === 'settings' ? 'set' : field.replace('_', '-')}`;

export interface ItemOptions {
  readonly specimen?: string;
  readonly partNumber?: string;
  readonly serialNumber?: string;
  readonly itemCondition?: string;
  readonly customer?: string;
  readonly operator?: string;
  readonly departures?: string;
  readonly notes?: string;
}

export interface RunOptions extends ItemOptions {
  readonly procedure?: string;
  readonly set?: string[];
  readonly campaign?: string;
}

export function addItemOptions(command: Command): Command {
  for (const [field, description] of Object.entries(ITEM_FLAGS)) command.option(`${flagOf(field)} <text>`, description);
  return command;
}

export const addRunOptions = (command: Command): Command =>
  addItemOptions(command.addOption(procedureOption()).addOption(setOption())).option(
    '--campaign <name>',
    'the series of runs that this one belongs to',
  );

/** Checked now, because after the test it is too late to learn that a setting was wrong. Flags override `earlier`. */
export function detailsOf(
  bench: Bench,
  options: RunOptions,
  settings = parseSettings(options.set),
  earlier?: RunDetails,
): RunDetails {
  const { procedure } = planOf(bench, options.procedure ?? earlier?.procedure, settings);
  const { partNumber, serialNumber, itemCondition } = options;
  const given = { ...options, part_number: partNumber, serial_number: serialNumber, item_condition: itemCondition };
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const { data, error } = runDetailsSchema.safeParse({ ...earlier, ...stated, procedure, settings });
  if (data) return data;
  const [issue] = error.issues;
  const limit = issue.code === 'too_big' ? `takes at most ${issue.maximum} characters` : 'must not be empty';
  throw new InputError(`${flagOf(String(issue.path[0]))} ${limit}`);
}
