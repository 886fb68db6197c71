import type { Command } from 'commander';
import { beginCampaign, type CampaignStatus, campaignStatus, listCampaigns } from '../../lab/campaign/campaigns.js';
import { addCampaignNote, type NoteOptions } from '../../lab/campaign/notes.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { colouredVerdict } from '../colour.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, exitStatus, note, print, printJson, table } from '../output.js';
import { progressText } from '../text/campaign.js';

interface Options extends SiteOptions {
  readonly json?: boolean;
}

function show(campaign: CampaignStatus, { json }: Options): void {
  if (json) printJson(campaign);
  else print(progressText(campaign, campaign.notes));
}

async function start(name: string, options: Options & { plan: string }): Promise<void> {
  show(await beginCampaign(loadSite(options), name, options, note), options);
}

async function status(name: string, options: Options): Promise<void> {
  const campaign = await campaignStatus(loadSite(options), name);
  show(campaign, options);
  process.exitCode = campaign.verdict === 'incomplete' ? EXIT.undecided : exitStatus(campaign.verdict);
}

async function list(options: Options): Promise<void> {
  const campaigns = await listCampaigns(loadSite(options));
  if (options.json) return printJson(campaigns.map(({ title: _title, bench: _bench, ...listed }) => listed));
  if (campaigns.length === 0) return print('There is no campaign yet. Begin one with "campaign start".');
  const rows = campaigns.map(({ name, verdict, simulated, runs, done, planned }) => [
    name,
    String(runs),
    planned > 0 ? `${done} of ${planned}` : 'no plan',
    `${colouredVerdict(verdict, { simulated })}${simulated ? ' (simulated)' : ''}`,
  ]);
  print(table([['Campaign', 'Runs', 'Made', 'Verdict'], ...rows], ''));
}

async function addNote(name: string, text: string | undefined, options: Options & NoteOptions): Promise<void> {
  const added = await addCampaignNote(loadSite(options), name, { ...options, text }, note);
  if (options.json) printJson(added.note);
  else print(`Note ${added.number} is added to campaign ${name}.`);
}

export function register(program: Command): void {
  const campaign = program.command('campaign').description('follow a test plan through its blocks of stops or runs');
  const subcommand = (name: string, description: string) =>
    addSiteOptions(campaign.command(name).description(description).addOption(jsonOption()));
  subcommand('start <name>', 'store a test plan, for good, under this name')
    .requiredOption('--plan <file>', 'the test plan, a YAML file')
    .action(start);
  subcommand('status <name>', 'show how far it has got, and what is next').action(status);
  subcommand('list', 'list the campaigns').action(list);
  subcommand('note <name> [text]', "add an operator's note or wear measurements; none is ever changed")
    .option('--wear <what=value>', 'a measurement with its unit: "Lining=12.4 mm"', collect)
    .option('--operator <name>', 'who made the note')
    .action(addNote);
}
