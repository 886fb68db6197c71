import type { Command } from 'commander';
import { changeKey, type KeyChange, type KeyChangeOptions, showKeys } from '../../lab/keys.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson } from '../output.js';

interface Options extends SiteOptions {
  readonly json?: boolean;
}

const changeText = ({ sequence, at, by, reason, from, to, endorsed }: KeyChange) =>
  [
    `Entry ${sequence} changed the ledger's key on ${at.slice(0, 10)}, by ${by}: ${reason.replace(/\s+/g, ' ')}`,
    `  from ${from}, which ${endorsed ? 'endorsed' : 'DID NOT endorse'} the change`,
    `  to   ${to}`,
  ].join('\n');

async function show(options: Options): Promise<void> {
  const keys = await showKeys(loadSite(options));
  if (options.json) return printJson(keys);
  const { ledger, pdf, changes } = keys;
  if (pdf?.problem === null) {
    print(`PDF certificate  ${pdf.fingerprint}\n  ${pdf.subject}. Give this fingerprint to customers and auditors.`);
  } else
    print(`PDF certificate  ${pdf ? `cannot sign: ${pdf.problem}` : 'none yet; the first PDF of a run makes one'}`);
  print(`Ledger key       ${ledger?.fingerprint ?? 'none yet; the first entry makes one'}`);
  if (ledger?.problem) print(`  It cannot sign: ${ledger.problem}`);
  for (const change of changes) print(`\n${changeText(change)}`);
}

async function change(options: Options & KeyChangeOptions): Promise<void> {
  const changed = await changeKey(loadSite(options), options);
  if (options.json) return printJson(changed);
  print(changeText(changed));
  print(
    changed.endorsed
      ? 'Whoever pinned the old key need do nothing. Make a new backup now.'
      : 'The old key was not there. Give the new fingerprint to whoever pinned it, and make a new backup now.',
  );
}

export function register(program: Command): void {
  const keys = program.command('keys').description("show the laboratory's fingerprints, or change the ledger's key");
  const subcommand = (name: string, description: string) =>
    addSiteOptions(keys.command(name).description(description).addOption(jsonOption()));
  subcommand('show', 'show the fingerprints, and each change of key').action(show);
  subcommand('change', 'give the ledger a new key, on the record')
    .requiredOption('--reason <text>', 'why it is changed')
    .requiredOption('--by <name>', 'who changes it')
    .action(change);
}
