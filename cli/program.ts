import { Command, CommanderError } from 'commander';
import { reportOf } from '../core/errors.js';
import { FlagsNeeded } from '../core/flags-needed.js';
import { VERSION } from '../lab/package.js';
import { EXIT } from './output.js';

type CommandModule = () => Promise<{ register(program: Command): void }>;

/** Only the command asked for is loaded, which keeps start-up short. */
const COMMANDS = new Map<string, CommandModule>([
  ['demo', () => import('./commands/demo.js')],
  ['serve', () => import('./commands/serve.js')],
  ['init', () => import('./commands/init.js')],
  ['doctor', () => import('./commands/doctor.js')],
  ['report', () => import('./commands/report.js')],
  ['reanalyse', () => import('./commands/reanalyse.js')],
  ['void', () => import('./commands/void.js')],
  ['backup', () => import('./commands/backup.js')],
  ['restore', () => import('./commands/restore.js')],
  ['amend', () => import('./commands/amend.js')],
  ['predict', () => import('./commands/predict.js')],
  ['analyse', () => import('./commands/analyse.js')],
  ['import', () => import('./commands/import.js')],
  ['inspect', () => import('./commands/inspect.js')],
  ['zero', () => import('./commands/zero.js')],
  ['calibrate', () => import('./commands/calibrate.js')],
  ['agent', () => import('./commands/agent.js')],
  ['run', () => import('./commands/run.js')],
  ['campaign', () => import('./commands/campaign.js')],
  ['remark', () => import('./commands/remark.js')],
  ['runs', () => import('./commands/runs.js')],
  ['show', () => import('./commands/show.js')],
  ['trend', () => import('./commands/trend.js')],
  ['usage', () => import('./commands/usage.js')],
  ['compare', () => import('./commands/compare.js')],
  ['verify', () => import('./commands/verify.js')],
  ['keys', () => import('./commands/keys.js')],
  ['export', () => import('./commands/export.js')],
  ['refill', () => import('./commands/refill.js')],
  ['dashboards', () => import('./commands/dashboards.js')],
]);

/** Says what ended the program, and gives its exit status. Never 1: a script would take that for a failed test. */
export function fail(error: unknown): number {
  console.error(`benchcert: ${reportOf(error)}`);
  return EXIT.badInput;
}

/** Runs one command line, given without the program's name, and gives its exit status. One at a time in a process. */
export async function runProgram(args: readonly string[]): Promise<number> {
  const program = new Command('benchcert')
    .description('Records test-bench runs, analyses them and issues certificates.')
    .version(VERSION)
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  const before = process.exitCode;
  // A command that ends with another status sets it here.
  process.exitCode = EXIT.ok;
  try {
    // `analyze` and `reanalyze` are aliases.
    const asked = COMMANDS.get(args[0]?.replace(/yze$/, 'yse'));
    for (const load of asked ? [asked] : COMMANDS.values()) (await load()).register(program);
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
    return fail(error instanceof FlagsNeeded ? error.withCommand(args) : error);
  } finally {
    process.exitCode = before;
  }
}
