import { Argument, type Command, Option } from 'commander';
import { candidatesFor, type ProgramFor } from '../completion/candidates.js';
import { forBash, wordsOf } from '../completion/line.js';
import { LINE_VARIABLE, SCRIPTS, type Shell, WORD_VARIABLE } from '../completion/scripts.js';
import { print } from '../output.js';

interface Options {
  readonly line?: string;
  readonly word?: string;
}

/** Prints the script, or answers it: first whether files will do, then one candidate to a line. */
async function complete(shell: Shell, { line, word = '' }: Options, programFor: ProgramFor): Promise<void> {
  if (line === undefined) return print(SCRIPTS[shell]);
  const { names, files } = await candidatesFor(wordsOf(line).words.slice(1), programFor);
  print([files ? 'files' : 'names', ...(shell === 'bash' ? forBash(names, line, word) : names)].join('\n'));
}

export function register(program: Command, programFor: ProgramFor): void {
  program
    .command('completion')
    .description('print a script that lets the Tab key complete commands, options, benches, campaigns and runs')
    .addArgument(new Argument('<shell>', 'the shell that will read it').choices(Object.keys(SCRIPTS)))
    // The scripts pass these in the environment, which other users cannot read.
    .addOption(new Option('--line <text>').env(LINE_VARIABLE).hideHelp())
    .addOption(new Option('--word <text>').env(WORD_VARIABLE).hideHelp())
    .addHelpText(
      'after',
      `
To switch it on, add one line to your shell's start-up file:
  ~/.bashrc                    eval "$(benchcert completion bash)"
  ~/.zshrc, after compinit     eval "$(benchcert completion zsh)"
  ~/.config/fish/config.fish   benchcert completion fish | source`,
    )
    .action((shell: Shell, options: Options) => complete(shell, options, programFor));
}
