import { writeFileSync } from 'node:fs';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { readyToWrite, withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { checkOut, deliverIssued, draftAt } from './deliver.js';
import { formatAsked, issueBy, issuedFor, renderDraft, saveDraft } from './issuing.js';
import { documentOptionsFor } from './options.js';
import { subjectOf } from './subjects.js';
import type { Delivered, DeliveryOptions, Issued, Reported } from './terms.js';

export interface ReportOptions extends DeliveryOptions {
  /** Make a draft although one has been issued. */
  readonly draft?: boolean;
}

export interface IssueOptions extends DeliveryOptions {
  /** Who authorises it: a signatory, where the site config lists any. */
  readonly by: string;
  /** Why it replaces one that was issued before. */
  readonly reason?: string;
}

async function prepare(site: Site, archive: Archive, reported: Reported, options: DeliveryOptions) {
  const subject = subjectOf(archive, reported);
  const document = await documentOptionsFor(site, options, { keepKey: true });
  return { subject, document, out: options.out && checkOut(archive, options.out) };
}

/** A run's certificate or a campaign's report: the issued one if there is one, else a draft. */
export function reportOn(site: Site, reported: Reported, options: ReportOptions, notify?: Notify): Promise<Delivered> {
  return withArchive(site.data, async (archive) => {
    const { subject, document, out } = await prepare(site, archive, reported, options);
    const format = formatAsked(options, document);
    const issued = issuedFor(subject, format);
    if (issued && !options.draft) return deliverIssued(archive, issued, out);

    const suffix = format ? `-${format.replaceAll(' ', '-')}` : '';
    if (!out && !archive.writable)
      throw new InputError(`${site.data} is read-only; say with --out where the draft goes`);
    if (!out) return draftAt(await saveDraft(archive, subject, document, notify, suffix));
    const { pdf, warnings } = await renderDraft(archive, subject, document);
    writeFileSync(out, pdf);
    for (const warning of warnings) notify?.(warning);
    return draftAt(out);
  });
}

/** Issues a run's certificate or a campaign's report: it gets a number and enters the ledger. */
export function issueCertificate(
  site: Site,
  reported: Reported,
  options: IssueOptions,
  notify?: Notify,
): Promise<Issued> {
  return withArchive(site.data, async (archive) => {
    const { subject, document, out } = await prepare(site, readyToWrite(archive, notify), reported, options);
    const request = { name: options.by, reason: options.reason, options: document };
    return deliverIssued(archive, await issueBy(site, archive, subject, request, notify), out);
  });
}
