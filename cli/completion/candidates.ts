import type { Argument, Command, Option } from 'commander';
import { type Given, namesFor } from './names.js';

/** Gives the program with the command that `word` names in it, or else with only the names of all. */
export type ProgramFor = (word?: string) => Promise<Command>;

export interface Candidates {
  readonly names: readonly string[];
  /** Where no name fits, the shell may offer files. */
  readonly files: boolean;
}

/** Placeholders, such as `<file>`, that a path may fill. */
const PATH = /file|folder|dir|zip|pem|out|backup|bench|target|source/;

const takesValue = (option: Option) => option.required || option.optional;

/** Follows the finished words to the command that they name, and notes what they have given it. */
function follow(program: Command, words: readonly string[]) {
  const given: Record<string, string> = {};
  let [command, operands] = [program, 0];
  let awaited: Option | undefined;
  for (const word of words) {
    if (awaited && (awaited.required || !word.startsWith('-'))) {
      given[awaited.attributeName()] = word;
      awaited = undefined;
    } else if (word.startsWith('-')) {
      const [flag, ...value] = word.split('=');
      const option = command.options.find(({ long }) => long === flag);
      if (option && value.length > 0) given[option.attributeName()] = value.join('=');
      awaited = option && takesValue(option) && value.length === 0 ? option : undefined;
    } else {
      const sub = command.commands.find((one) => [one.name(), ...one.aliases()].includes(word));
      if (sub) command = sub;
      else operands++;
    }
  }
  return { command, operands, awaited, given };
}

async function valuesFor(slot: Option | Argument | undefined, kind: string, given: Given): Promise<Candidates> {
  const placeholder = slot && 'flags' in slot ? slot.flags.replace(/^\S+/, '') : (slot?.name() ?? '');
  return { names: slot?.argChoices ?? (await namesFor(kind, given)), files: PATH.test(placeholder) };
}

async function allFor(before: readonly string[], typed: string, programFor: ProgramFor): Promise<Candidates> {
  const named = before[0] === 'help' ? before.slice(1) : before;
  const { command, operands, awaited, given } = follow(await programFor(named[0]), named);
  const help = command.createHelp();
  if (awaited && (awaited.required || !typed.startsWith('-'))) return valuesFor(awaited, awaited.name(), given);
  const joined = command.options.find(({ long }) => typed.startsWith(`${long}=`));
  if (joined) {
    const { names, files } = await valuesFor(joined, joined.name(), given);
    return { names: names.map((name) => `${joined.long}=${name}`), files };
  }
  const flags = help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  if (typed.startsWith('-')) return { names: flags, files: false };
  if (command.commands.length > 0) {
    return { names: operands > 0 ? [] : help.visibleCommands(command).map((one) => one.name()), files: false };
  }
  const slots = command.registeredArguments;
  const slot = slots[operands] ?? slots.find(({ variadic }) => variadic);
  if (!slot) return { names: flags, files: false };
  const isCampaign = slot.name() === 'name' && command.parent?.name() === 'campaign';
  return valuesFor(slot, isCampaign ? 'campaign' : slot.name(), given);
}

/** What may stand for the last of `words`, which follow the program's name. */
export async function candidatesFor(words: readonly string[], programFor: ProgramFor): Promise<Candidates> {
  const typed = words.at(-1) ?? '';
  const { names, files } = await allFor(words.slice(0, -1), typed, programFor);
  // A name with a line end or a tab in it would be taken for two.
  return { names: [...new Set(names)].filter((name) => name.startsWith(typed) && !/\p{Cc}/u.test(name)), files };
}
