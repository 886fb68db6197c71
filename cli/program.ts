import { CommanderError } from 'commander';
import { reportOf } from '../core/errors.js';
import { FlagsNeeded } from '../core/flags-needed.js';
import { assemble, commandNamed } from './assemble.js';
import { COMMANDS } from './catalogue.js';
import { EXIT, note } from './output.js';

/** These need only the commands' names. */
const OVERVIEW = [undefined, 'help', '--help', '-h', '--version', '-V'];

/** Only the command asked for is loaded, which keeps start-up short. */
function commandsFor([first, second]: readonly string[]): string[] {
  const asked = commandNamed(first === 'help' ? second : first);
  if (asked) return [asked];
  return OVERVIEW.includes(first) ? [] : [...COMMANDS.keys()];
}

/** Says what ended the program, and gives its exit status. Never 1: a script would take that for a failed test. */
export function fail(error: unknown): number {
  note(`benchcert: ${reportOf(error)}`);
  return EXIT.badInput;
}

/** Runs one command line, given without the program's name, and gives its exit status. One at a time in a process. */
export async function runProgram(args: readonly string[]): Promise<number> {
  const before = process.exitCode;
  // A command that ends with another status sets it here.
  process.exitCode = EXIT.ok;
  try {
    const program = await assemble(commandsFor(args));
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
    return fail(error instanceof FlagsNeeded ? error.withCommand(args) : error);
  } finally {
    process.exitCode = before;
  }
}
