import { Command } from 'commander';
import { vi } from 'vitest';
import { assemble } from '../../cli/assemble.js';
import { COMMANDS } from '../../cli/catalogue.js';

/** A command, and all those below it. */
export const treeOf = (command: Command): Command[] => [command, ...command.commands.flatMap(treeOf)];

/** The real commands with their real options, doing nothing. */
export async function idleProgram(): Promise<Command> {
  for (const method of ['action', 'hook'] as const) vi.spyOn(Command.prototype, method).mockReturnThis();
  const program = await assemble([...COMMANDS.keys()]);
  for (const command of treeOf(program)) command.configureOutput({ writeErr() {} });
  return program;
}
