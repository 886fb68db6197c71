import type { Command } from 'commander';
import { type VoidOptions, voidRun } from '../../lab/documents/void.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';

interface Options extends SiteOptions, VoidOptions {
  readonly json?: boolean;
}

async function withdraw(name: string, options: Options): Promise<void> {
  const outcome = await voidRun(loadSite(options), name, options, note);
  if (options.json) return printJson(outcome);
  const { voided, affected } = outcome;
  print(`${voided} is void. It stays in the archive, marked so.`);
  if (affected.length > 0) print(`Tell whoever holds ${affected.join(', ')}: they report this run.`);
}

export function register(program: Command): void {
  const command = program
    .command('void <run-or-certificate>')
    .description('withdraw a run with its certificates, or one certificate; nothing is deleted')
    .requiredOption('--reason <text>', 'why it is withdrawn')
    .requiredOption('--by <name>', 'who withdraws it')
    .addOption(jsonOption());
  addSiteOptions(command).action(withdraw);
}
