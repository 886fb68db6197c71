import type { Command } from 'commander';
import { Campaigns } from '../../archive/campaigns.js';
import { Archive } from '../../archive/runs/runs.js';
import { InputError, quote } from '../../core/errors.js';
import type { CampaignNote, Wear } from '../../core/history/campaign.js';
import { runDetailsSchema } from '../../core/run/run.js';
import { parseQuantity, sameDimension } from '../../core/units.js';
import { campaignNames, openCampaign, startCampaign } from '../../lab/campaign/progress.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, exitStatus, print, printJson, table } from '../output.js';
import { progressText } from '../text/campaign.js';

interface Options extends SiteOptions {
  readonly json?: boolean;
}

const MOST_WEAR_POINTS = 100;

async function show(name: string, data: string, json?: boolean) {
  const { progress, notes } = await withArchive(data, (archive) => openCampaign(archive, data, name));
  if (json) printJson({ ...progress, notes });
  else print(progressText(progress, notes));
  return progress;
}

async function start(name: string, options: Options & { plan: string }): Promise<void> {
  const site = loadSite(options);
  startCampaign(site, name, options.plan);
  // A campaign may be the first thing in its data folder.
  Archive.open(site.data).close();
  await show(name, site.data, options.json);
}

async function status(name: string, options: Options): Promise<void> {
  const { verdict } = await show(name, loadSite(options).data, options.json);
  process.exitCode = verdict === 'incomplete' ? EXIT.undecided : exitStatus(verdict);
}

async function list(options: Options): Promise<void> {
  const { data } = loadSite(options);
  const campaigns = await withArchive(data, (archive) =>
    campaignNames(archive, data).map((name) => {
      const { progress, runs } = openCampaign(archive, data, name);
      const { verdict, simulated, done, planned } = progress;
      return { name, verdict, simulated, runs: runs.length, done, planned };
    }),
  );
  if (options.json) return printJson(campaigns);
  if (campaigns.length === 0) return print('There is no campaign yet. Begin one with "campaign start".');
  const rows = campaigns.map(({ name, verdict, simulated, runs, done, planned }) => [
    name,
    String(runs),
    planned > 0 ? `${done} of ${planned}` : 'no plan',
    `${verdict}${simulated ? ' (simulated)' : ''}`,
  ]);
  print(table([['Campaign', 'Runs', 'Stops', 'Verdict'], ...rows], ''));
}

function parseWear(flag: string, earlier: readonly Wear[]): Wear {
  const [, what, amount] = /^\s*(\S.{0,199}?)\s*=([^=]+)$/.exec(flag) ?? [];
  if (!what) throw new InputError(`--wear ${quote(flag)} must look like WHAT=VALUE, such as "Lining=12.4 mm"`);
  const { value, unit } = parseQuantity(amount);
  if (/[\d.]\s*$/.test(amount)) throw new InputError(`--wear ${quote(flag)} needs a unit, such as mm or g`);
  const before = earlier.find((one) => one.what === what);
  if (before && !sameDimension(before.unit, unit)) {
    throw new InputError(`${quote(what)} was measured in ${before.unit} before; use a like unit, or another name`);
  }
  return { what, value, unit };
}

async function addNote(
  name: string,
  text: string | undefined,
  options: Options & { wear?: string[]; operator?: string },
): Promise<void> {
  const { operator, wear: flags = [] } = options;
  if (!text?.trim() && flags.length === 0) throw new InputError('give the text of the note, --wear, or both');
  if (!runDetailsSchema.safeParse({ notes: text, operator }).success || flags.length > MOST_WEAR_POINTS) {
    throw new InputError(`a note takes up to 4000 characters, ${MOST_WEAR_POINTS} --wear, and 1 to 200 for --operator`);
  }
  const { data } = loadSite(options);
  const { notes, runs } = await withArchive(data, (archive) => openCampaign(archive, data, name));
  const earlier = notes.flatMap((one) => one.wear);
  const wear: Wear[] = [];
  for (const flag of flags) wear.push(parseWear(flag, [...earlier, ...wear]));
  const note: CampaignNote = {
    at: new Date().toISOString(),
    operator: operator ?? null,
    after_run: runs.at(-1)?.id ?? null,
    text: text?.trim() || null,
    wear,
  };
  Campaigns.using(data, (campaigns) => campaigns.addNote(name, note));
  if (options.json) printJson(note);
  else print(`Note ${notes.length + 1} is added to campaign ${name}.`);
}

export function register(program: Command): void {
  const campaign = program.command('campaign').description('follow a test plan through its blocks of stops');
  const subcommand = (name: string, description: string) =>
    addSiteOptions(campaign.command(name).description(description).addOption(jsonOption()));
  subcommand('start <name>', 'store a test plan, for good, under this name')
    .requiredOption('--plan <file>', 'the test plan')
    .action(start);
  subcommand('status <name>', 'show how far it has got, and what is next').action(status);
  subcommand('list', 'list the campaigns').action(list);
  subcommand('note <name> [text]', "add an operator's note or wear measurements; none is ever changed")
    .option('--wear <what=value>', 'a measurement with its unit: "Lining=12.4 mm"', collect)
    .option('--operator <name>', 'who made the note')
    .action(addNote);
}
