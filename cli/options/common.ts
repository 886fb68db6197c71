import { Option } from 'commander';
import { InputError, quote } from '../../core/errors.js';

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const benchOption = () =>
  new Option('--bench <bench>', "a shipped bench's name, or a bench file's path").makeOptionMandatory();
export const procedureOption = () => new Option('--procedure <name>', "the procedure (default: the bench's first)");
export const setOption = () =>
  new Option('--set <name=value>', "a procedure's parameter, with its unit: load=3500N").argParser(collect);
export const mapOption = () =>
  new Option('--map <channel=column[:unit]>', 'where a channel is in the file: a header, or a number from 1').argParser(
    collect,
  );
export const jsonOption = () => new Option('--json', 'print JSON, with values in SI');

/** The `--set` flags as a table. */
export function parseSettings(flags: readonly string[] = []): Record<string, string> {
  const pairs = flags.map((flag) => {
    const match = /^([^=]+)=(.+)$/s.exec(flag);
    if (!match) throw new InputError(`--set ${quote(flag)} must look like NAME=VALUE, such as load=3500N`);
    return [match[1].trim(), match[2].trim()];
  });
  return Object.fromEntries(pairs);
}

/** An ISO 8601 day or instant, in microseconds since 1970. With no zone it is UTC. */
export function parseDate(text: string): number {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text);
  const time = match ? Date.parse(`${match[1]}T${match[2] ?? '00:00'}${match[3] ?? 'Z'}`) : Number.NaN;
  // Date.parse takes 30 February for 2 March.
  if (!match || Number.isNaN(time) || new Date(match[1]).toISOString().slice(0, 10) !== match[1]) {
    throw new InputError(`${quote(text)} is not a date; write it like 2026-03-31 or 2026-03-31T14:00Z`);
  }
  return time * 1000;
}
