import { readFileSync, writeFileSync } from 'node:fs';
import { type Change, changesBetween } from '../../analysis/history/changes.js';
import { InputError } from '../../core/errors.js';
import type { Verdict } from '../../core/run/result.js';
import type { Site } from '../../core/site/site.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { correct } from '../history/correct.js';
import { checkRevisable, revise } from '../history/revise.js';
import { findRun, openRun, readyToWrite, withArchive } from '../history/sealed-run.js';
import type { CorrectionOptions } from '../input/correction.js';
import type { Notify } from '../notify.js';
import { checkOut, deliverIssued, draftAt } from './deliver.js';
import { runSubject } from './documents.js';
import { checkedReason, inForce, issue, redraft, saveDraft, signatoryNamed } from './issuing.js';
import { documentOptionsFor } from './options.js';
import type { Delivered, DeliveryOptions, DocumentFormat } from './terms.js';

export interface AmendOptions extends DeliveryOptions, CorrectionOptions {
  readonly reason: string;
  /** Who amends it. Where a certificate is in force, they authorise the amendment. */
  readonly by: string;
}

export interface Revised {
  readonly run: string;
  readonly supersedes: string;
  readonly changes: readonly Change[];
}

/** The amendment, or a draft where no certificate was in force. */
export type Amended = Delivered & {
  /** The revision that it reports. */
  readonly run: string;
  readonly verdict: Verdict;
  readonly changes: readonly Change[];
};

/** An amendment keeps the language, units and paper of what it replaces, unless told otherwise. */
function formatAfter(replaced: string | undefined, given: DocumentFormat, site: Site): DocumentFormat {
  const [lang, units, paper] = replaced?.toLowerCase().split(' ') ?? [];
  // To ask for the site's own system would put the bench file's units aside.
  const other = units === site.documents.display.units ? undefined : units;
  return { lang: given.lang ?? lang, units: given.units ?? other, paper: given.paper ?? paper } as DocumentFormat;
}

/**
 * Corrects a run in a new revision, and replaces its issued certificate with an amendment.
 * `onRevised` is called once the revision is sealed: it stays so even if its document then fails.
 */
export function amendRun(
  site: Site,
  name: string,
  options: AmendOptions,
  notify?: Notify,
  onRevised?: (revised: Revised) => void,
): Promise<Amended> {
  return withArchive(site.data, async (archive) => {
    readyToWrite(archive, notify);
    const before = openRun(archive, findRun(archive, name));
    checkRevisable(before.run);
    const { bench } = before;
    const reason = checkedReason(options.reason);
    const issued = inForce(runSubject(archive, before.run, before)).at(-1);
    const by = signatoryNamed(issued ? site.documents.signatories : [], options.by);
    // All that can be refused is checked before anything is sealed.
    const document = await documentOptionsFor(site, formatAfter(issued?.format, options, site), { keepKey: true });
    const out = options.out && checkOut(archive, options.out);
    const data = archive.folderOf(before.run).data();
    const { before: earlier, after, unchanged } = correct(before, options, data);
    if (unchanged && !issued)
      throw new InputError('nothing would change; give what to correct, such as --specimen, --set or --mark');

    const changes = changesBetween(earlier, after, DEFAULT_DISPLAY);
    let { run } = before;
    if (!unchanged) {
      run = await revise(archive, before.run, { data, bench, ...after, reason, by: by.name });
      onRevised?.({ run: run.name, supersedes: before.run.name, changes });
      await redraft(site, archive, before.run.name, notify, data);
    }

    const subject = runSubject(archive, run, openRun(archive, run, data));
    const revision = { run: run.name, verdict: run.verdict, changes };
    if (issued) {
      const amendment = await issue(site, archive, subject, { by, reason, options: document }, notify);
      return { ...deliverIssued(archive, amendment, out), ...revision };
    }
    const draft = await saveDraft(archive, subject, document, notify);
    if (out) writeFileSync(out, readFileSync(draft));
    return { ...draftAt(out || draft), ...revision };
  });
}
