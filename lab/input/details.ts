import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { type RunDetails, runDetailsSchema } from '../../core/run/run.js';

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
  /** The procedure's parameters, with their units: `['load=3500N']`. */
  readonly set?: readonly string[];
  readonly campaign?: string;
}

/** The flag that fills a field of RunDetails. */
export const flagOf = (field: string) => `--${field === 'settings' ? 'set' : field.replace('_', '-')}`;

/** The `--set` flags as a table. */
export function parseSettings(flags: readonly string[] = []): Record<string, string> {
  const pairs = flags.map((flag) => {
    const match = /^([^=]+)=(.+)$/s.exec(flag);
    if (!match) throw new InputError(`--set ${quote(flag)} must look like NAME=VALUE, such as load=3500N`);
    return [match[1].trim(), match[2].trim()];
  });
  return Object.fromEntries(pairs);
}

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
