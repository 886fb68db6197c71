import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { announce, checkOut, type DeliveryOptions, deliverIssued } from '../../lab/documents/deliver.js';
import { campaignSubject, runSubject, type Subject } from '../../lab/documents/documents.js';
import { formatOf, issueBy, issuedFor, renderDraft, saveDraft } from '../../lab/documents/issuing.js';
import { type DocumentFlags, documentOptionsFor } from '../../lab/documents/options.js';
import { findRun, withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addSiteOptions } from '../options/site.js';
import { note } from '../output.js';

interface Options extends SiteOptions, DocumentFlags, DeliveryOptions {
  readonly campaign?: string;
  readonly issue?: string;
  readonly reason?: string;
  readonly draft?: boolean;
}

async function report(site: Site, archive: Archive, subject: Subject, flags: Options): Promise<void> {
  const options = await documentOptionsFor(site, flags, { keepKey: true });
  const out = flags.out && checkOut(archive, flags.out);
  if (flags.issue !== undefined) {
    const request = { name: flags.issue, reason: flags.reason, options };
    return deliverIssued(archive, await issueBy(site, archive, subject, request), flags);
  }

  const anyFormat = !(flags.lang ?? flags.units ?? flags.paper);
  const issued = issuedFor(subject, anyFormat ? undefined : formatOf(options));
  if (issued && !flags.draft) return deliverIssued(archive, issued, flags);

  if (!out) {
    const suffix = anyFormat ? '' : `-${formatOf(options).replaceAll(' ', '-')}`;
    return announce(await saveDraft(archive, subject, options, suffix), null, flags);
  }
  const { pdf, warnings } = await renderDraft(archive, subject, options);
  writeFileSync(out, pdf);
  for (const warning of warnings) note(warning);
  announce(out, null, flags);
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
  addSiteOptions(addDocumentFlags(command)).action((run: string | undefined, options: Options) => {
    const { campaign } = options;
    if ((run === undefined) === (campaign === undefined)) throw new InputError('give either a run or --campaign NAME');
    const site = loadSite(options);
    return withArchive(site.data, (archive) => {
      const subject =
        campaign === undefined ? runSubject(archive, findRun(archive, run ?? '')) : campaignSubject(archive, campaign);
      return report(site, archive, subject, options);
    });
  });
}
