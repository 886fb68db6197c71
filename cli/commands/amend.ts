import type { Command } from 'commander';
import { type AmendOptions, amendRun, type Revised } from '../../lab/documents/amend.js';
import { warnOfNewCampaign } from '../../lab/history/names.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addMarkOptions } from '../options/marks.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson, table } from '../output.js';
import { deliveredText } from '../text/document.js';

interface Options extends SiteOptions, AmendOptions {
  readonly json?: boolean;
}

function printRevised({ run, supersedes, changes }: Revised): void {
  const rows = changes.map(({ what, label = what, from, to }) => [label, from ?? '–', '→', to ?? '–']);
  print(`${run} supersedes ${supersedes}:\n${table(rows)}`);
}

async function amend(run: string, options: Options): Promise<void> {
  const site = loadSite(options);
  warnOfNewCampaign(site.data, options.campaign, note);
  const amended = await amendRun(site, run, options, note, options.json ? undefined : printRevised);
  if (options.json) printJson(amended);
  else print(deliveredText(amended));
}

export function register(program: Command): void {
  const command = program
    .command('amend <run>')
    .description('correct a run in a new revision, and replace its issued certificate with an amendment')
    .requiredOption('--reason <text>', 'why it is amended')
    .requiredOption('--by <name>', 'who amends it, and authorises the amendment')
    .option(
      '--clear-marks',
      "drop the run's marks; without it, --mark, --exclude and --window each replace only their own",
    )
    .option('--out <file>', 'where to write a copy of the PDF')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(addRunOptions(addMarkOptions(command)))).action(amend);
}
