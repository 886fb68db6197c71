import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { openRunOn, type RemarkOptions, remarksGiven } from '../../lab/remarks/given.js';
import { addRemarks, listRemarks, type RemarkTarget } from '../../lab/remarks/remarks.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson, table } from '../output.js';

interface Options extends SiteOptions, RemarkOptions {
  readonly campaign?: string;
  readonly bench?: string;
  readonly json?: boolean;
}

async function targetOf(run: string | undefined, options: Options): Promise<RemarkTarget> {
  const { campaign, bench } = options;
  if ([run, campaign, bench].filter(Boolean).length === 1) {
    if (run) return { run };
    if (campaign) return { campaign };
    if (bench) return openRunOn({ ...options, bench }, note);
  }
  throw new InputError('give one of these: a run, --campaign NAME, or --bench NAME for the run that is open on it');
}

async function remark(run: string | undefined, options: Options): Promise<void> {
  const [site, given] = [loadSite(options), remarksGiven(options)];
  const target = await targetOf(run, options);
  const all = await (given.length > 0 ? addRemarks(site, target, given, note) : listRemarks(site, target));
  if (options.json) return printJson(all);
  if (all.remarks.length === 0) return print('It has no photograph or remark. Add one with --photo or --text.');
  const rows = all.remarks.map(({ entry, at, by, photo, text, text_lost }) => [
    ...[String(entry), at.slice(0, 16).replace('T', ' '), by, photo?.sha256.slice(0, 12) ?? ''],
    text_lost ? '(missing, or changed)' : (text ?? '').replace(/\s+/g, ' '),
  ]);
  print(table([['Entry', 'Added (UTC)', 'By', 'Photograph', 'Text'], ...rows], ''));
  for (const number of all.issued_before)
    print(`${number} was issued earlier, and does not show them all. To replace it, issue again with a reason.`);
}

export function register(program: Command): void {
  const command = program
    .command('remark [run]')
    .description('add photographs or a remark to a run or a campaign, for good; with none, list them')
    .option('--campaign <name>', 'add to this campaign')
    .option('--bench <bench>', 'add to the run that is open on this bench')
    .option('--text <text>', 'the remark to add')
    .option('--photo <file>', 'a JPEG or a PNG; repeatable', collect)
    .option('--caption <text>', 'one for each --photo, in the same order', collect)
    .option('--by <name>', "who adds it (default: this computer's user)")
    .addOption(jsonOption());
  addSiteOptions(command).action(remark);
}
