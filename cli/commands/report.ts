import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { issueCertificate, type ReportOptions, reportOn } from '../../lab/documents/report.js';
import type { Reported } from '../../lab/documents/terms.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';
import { deliveredText } from '../text/document.js';

interface Options extends SiteOptions, ReportOptions {
  readonly campaign?: string;
  readonly issue?: string;
  readonly reason?: string;
  readonly json?: boolean;
}

function reportedBy(run: string | undefined, campaign: string | undefined): Reported {
  if (run !== undefined && campaign === undefined) return { run };
  if (run === undefined && campaign !== undefined) return { campaign };
  throw new InputError('give either a run or --campaign NAME');
}

async function report(run: string | undefined, options: Options): Promise<void> {
  const reported = reportedBy(run, options.campaign);
  const site = loadSite(options);
  const delivered = await (options.issue === undefined
    ? reportOn(site, reported, options, note)
    : issueCertificate(site, reported, { ...options, by: options.issue }, note));
  if (options.json) printJson(delivered);
  else print(deliveredText(delivered));
}

export function register(program: Command): void {
  const command = program
    .command('report [run]')
    .description("a run's certificate or a campaign's report: the issued one if there is one, else a draft")
    .option('--campaign <name>', 'report a campaign instead of a run')
    .option('--issue <name>', 'issue it, authorised by this person: it gets a number and enters the ledger')
    .option('--reason <text>', 'why it replaces one that was issued before')
    .option('--draft', 'make a draft although one has been issued')
    .option('--out <file>', 'where to write it (default: in the data folder)')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(command)).action(report);
}
