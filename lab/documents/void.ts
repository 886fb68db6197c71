import { idOf } from '../../archive/ledger/history.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { outdatedBy } from '../history/revise.js';
import { findSeal, readyToWrite, withArchive } from '../history/sealed-run.js';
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
    readyToWrite(archive, notify);
    const reason = checkedReason(options.reason);
    const by = signatoryNamed(site.documents.signatories, options.by).name;
    const certificate = archive.certificate(name);
    // A run whose folder is lost can be voided too.
    const id = certificate ? undefined : idOf(findSeal(archive, name).run);
    const subject = id ?? name;
    const earlier = id ? archive.history().voidOf(id)?.reason : certificate?.voided;
    if (earlier) throw new InputError(`${subject} is void already (${earlier})`);

    const affected = id ? outdatedBy(archive, { id }) : [];
    archive.void(id ? { run: id, reason } : { certificate: name, reason }, by);
    if (id) await redraft(site, archive, id, notify);
    return { voided: subject, reason, by, affected };
  });
}
