import { Command, Help, type Option } from 'commander';
import { VERSION } from '../lab/package.js';
import { COMMANDS } from './catalogue.js';

function addExamples(command: Command, examples: readonly string[]): void {
  const lines = examples.map((example) => `  benchcert ${example}`);
  command.addHelpText('after', `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.join('\n')}`);
  for (const sub of command.commands)
    addExamples(
      sub,
      examples.filter((example) => example.split(' ')[1] === sub.name()),
    );
}

const optionDescription = (option: Option): string =>
  `${new Help().optionDescription(option)}${option.mandatory ? ' (required)' : ''}`;

/** Lists each command under its task, with a line on what it does and an example below that. */
function listByTask(program: Command): void {
  program
    .configureHelp({
      subcommandTerm: (command) => command.name(),
      subcommandDescription(this: Help, command) {
        // A line that begins with a space is never wrapped, so the example can be copied whole.
        const indent = ' '.repeat(this.padWidth(program, this) + 2);
        const entry = COMMANDS.get(command.name());
        return entry ? `${entry.summary}\n${indent}benchcert ${entry.examples[0]}` : command.description();
      },
    })
    .commandsGroup('Help:')
    .helpCommand('help [command]', "give a command's options and examples, as COMMAND --help does");
}

/** The program with the commands that are `loaded`. With none, it has all their names, which is enough for its own help. */
export async function assemble(loaded: readonly string[]): Promise<Command> {
  const program = new Command('benchcert')
    .description('Records test-bench runs, analyses them and issues certificates.')
    .version(VERSION)
    .configureHelp({ optionDescription })
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  for (const [name, { task, summary, examples, load }] of COMMANDS) {
    if (loaded.includes(name)) (await load()).register(program, programFor);
    else if (loaded.length === 0) program.command(name).description(summary);
    else continue;
    addExamples(program.commands[program.commands.length - 1].helpGroup(`${task}:`), examples);
  }
  listByTask(program);
  return program;
}

/** `analyze` and `reanalyze` are aliases. */
export const commandNamed = (word = ''): string | undefined =>
  [word.replace(/yze$/, 'yse')].find((name) => COMMANDS.has(name));

function programFor(word?: string): Promise<Command> {
  const name = commandNamed(word);
  return assemble(name ? [name] : []);
}
