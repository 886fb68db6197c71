import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { outdatedBy } from '../history/revise.js';
import { findRun, withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { checkedReason, redraft, signatoryNamed } from './issuing.js';

export interface VoidOptions {
  readonly reason: string;
  /** Who withdraws it: a signatory, where the site config lists any. */
  readonly by: string;
}

export interface Voided extends VoidOptions {
  /** The run's id, or the certificate's number. */
  readonly voided: string;
  /** The numbers of the documents that were in force and report the run. */
  readonly affected: readonly string[];
}

/** Withdraws a run with its certificates or, where `name` is a certificate's number, that alone. Nothing is deleted. */
export function voidRun(site: Site, name: string, options: VoidOptions, notify?: Notify): Promise<Voided> {
  return withArchive(site.data, async (archive) => {
    const reason = checkedReason(options.reason);
    const by = signatoryNamed(site.documents.signatories, options.by).name;
    const certificate = archive.certificate(name);
    const run = certificate ? undefined : findRun(archive, name);
    const subject = run?.id ?? name;
    const earlier = (certificate ?? run)?.voided;
    if (earlier) throw new InputError(`${subject} is void already (${earlier})`);

    const affected = run ? outdatedBy(archive, run) : [];
    archive.void(run ? { run: run.id, reason } : { certificate: name, reason }, by);
    if (run) await redraft(site, archive, run.id, notify);
    return { voided: subject, reason, by, affected };
  });
}
