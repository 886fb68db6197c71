import type { Command, Option } from 'commander';
import { assemble } from '../../cli/assemble.js';
import { COMMANDS, TASKS } from '../../cli/catalogue.js';
import { HEADINGS } from '../../cli/options/headings.js';
import type { Blocks } from './blocks.js';

/** An option that so many commands have, word for word, is described once. */
const COMMON_FROM = 2;
/** Where these are required, the page says once what they mean. */
const PLAIN = ['reason', 'by'];
const SETS: readonly string[] = Object.values(HEADINGS);

const leavesOf = (command: Command): Command[] =>
  command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];

const optionsOf = ({ options }: Command) => options.filter(({ hidden }) => !hidden);
const isInSet = ({ helpGroupHeading = '' }: Option) => SETS.includes(helpGroupHeading);
const titleOf = (heading = '') => heading.replace(/:$/, '');

/** Markdown would take a `*` or a `[` for its own. */
const plain = (text: string) => text.replace(/[*[\]<>]/g, '\\$&');

function lineOf({ flags, long, description, argChoices, defaultValue }: Option): string {
  if (!description) throw new Error(`${flags} has no description`);
  const usage = argChoices ? `${long} ${argChoices.join('|')}` : flags;
  const otherwise = typeof defaultValue === 'string' ? ` (default: ${defaultValue})` : '';
  return `- \`${usage}\`: ${plain(description)}${otherwise}`;
}

function usageOf(command: Command): string {
  const parent = command.parent?.parent ? [command.parent.name()] : [];
  const words = command.registeredArguments.map((argument) => {
    const name = argument.argChoices?.join('|') ?? `${argument.name()}${argument.variadic ? '...' : ''}`;
    return argument.required ? `<${name}>` : `[${name}]`;
  });
  const needed = optionsOf(command).flatMap(({ mandatory, long }) => (mandatory && long) || []);
  return [...parent, command.name(), ...words, ...needed].join(' ');
}

/** The shared options, then a block for each task. */
export async function commandBlocks(): Promise<Blocks> {
  const program = await assemble([...COMMANDS.keys()]);
  const all = leavesOf(program).flatMap(optionsOf);
  const described = (options: readonly Option[]) => [...new Set(options.map(lineOf))].join('\n');
  const loose = all.filter((option) => !isInSet(option));
  // A flag that means several things has one common meaning at most, so that its bare name is never in doubt.
  const common = new Map<string | undefined, Option>();
  const usesOf = (option: Option) => loose.filter((other) => lineOf(other) === lineOf(option)).length;
  for (const option of loose.toSorted((a, b) => usesOf(b) - usesOf(a)))
    if (usesOf(option) >= COMMON_FROM && !common.has(option.long)) common.set(option.long, option);
  const isCommon = (option: Option) => [...common.values()].some((one) => lineOf(one) === lineOf(option));

  function sectionOf(command: Command): string {
    // The page says once which commands take the site options and --json.
    const options = optionsOf(command).filter((one) => one.helpGroupHeading !== HEADINGS.site && one.long !== '--json');
    const shared = [
      ...options.filter((one) => isCommon(one) && !one.mandatory).map(({ long }) => `\`${long}\``),
      ...new Set(options.filter(isInSet).map(({ helpGroupHeading }) => titleOf(helpGroupHeading).toLowerCase())),
    ];
    const own = options.filter(
      (one) => !isInSet(one) && !isCommon(one) && !(one.mandatory && PLAIN.includes(one.name())),
    );
    const lists = [...new Set(own.map((one) => one.helpGroupHeading))].flatMap((heading) => [
      ...(heading ? [plain(heading)] : []),
      described(own.filter((one) => one.helpGroupHeading === heading)),
    ]);
    const does = command.parent === program ? COMMANDS.get(command.name())?.summary : undefined;
    const also = shared.length > 0 ? ` Takes ${shared.join(', ')}.` : '';
    return [`**\`${usageOf(command)}\`**: ${plain(does ?? command.description())}.${also}`, ...lists].join('\n\n');
  }

  const without = (has: (option: Option) => boolean) =>
    leavesOf(program)
      .filter(({ options }) => !options.some(has))
      .map((command) => `\`${command.name()}\``)
      .join(', ');
  const sets = SETS.map(
    (heading) => `### ${titleOf(heading)}\n\n${described(all.filter((one) => one.helpGroupHeading === heading))}`,
  );
  const tasks = Object.entries(TASKS).map(([task, entries]) => {
    const commands = program.commands.filter((command) => command.name() in entries);
    return [task, commands.flatMap(leavesOf).map(sectionOf).join('\n\n')];
  });
  return {
    'common options': [
      `Every command takes the site options, except ${without((one) => one.helpGroupHeading === HEADINGS.site)}.\n` +
        `Every command takes \`--json\`, except ${without(({ long }) => long === '--json')}.`,
      described([...common.values()]),
      ...sets,
    ].join('\n\n'),
    ...Object.fromEntries(tasks),
  };
}
