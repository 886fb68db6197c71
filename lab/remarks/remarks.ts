import type { Remarking } from '../../archive/ledger/entry.js';
import { idOf, type Remarked } from '../../archive/ledger/history.js';
import { photoFileOf, storeRemarkFile, textFileOf } from '../../archive/remark-files.js';
import { type Archive, computerUser } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { InputError, quote } from '../../core/errors.js';
import { didYouMean } from '../../core/near-name.js';
import { REMARK_LIMITS, type Remark } from '../../core/run/remarks.js';
import type { Site } from '../../core/site/site.js';
import { readPicture } from '../../reports/pictures/read.js';
import { redraft } from '../documents/issuing.js';
import { findSeal, readyToWrite, withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { remarkOf } from './read.js';

/** `key` names a run that a recorder has opened, whether or not it has been sealed since. */
export type RemarkTarget = { readonly run: string } | { readonly campaign: string } | { readonly key: string };

export interface NewRemark {
  /** With a photograph, its caption. */
  readonly text?: string;
  /** A JPEG or a PNG. */
  readonly photo?: Uint8Array;
  /** Absent: this computer's user. */
  readonly by?: string;
}

export interface Remarks {
  /** Null for a campaign, and for a run that is not yet sealed. */
  readonly run: string | null;
  readonly remarks: readonly Remark[];
  /** The documents in force that were issued before the last of them was added. */
  readonly issued_before: readonly string[];
}

type Place = Pick<Remarking, 'run' | 'run_key' | 'campaign'>;

function placeOf(archive: Archive, target: RemarkTarget): Place {
  if ('run' in target) return { run: idOf(findSeal(archive, target.run).run) };
  if ('key' in target) {
    const sealed = archive.withKey(target.key);
    return sealed ? { run: sealed.id } : { run_key: target.key };
  }
  const known = archive.history().campaigns();
  if (known.includes(target.campaign)) return { campaign: target.campaign };
  throw new InputError(
    `there is no campaign ${quote(target.campaign)}; "campaign list" shows those there are${didYouMean(target.campaign, known)}`,
  );
}

function entriesAt(archive: Archive, { run, run_key, campaign }: Place): Remarked[] {
  const history = archive.history();
  if (run) return history.remarksOn(run);
  return history.remarks.filter((one) => !one.run && one.run_key === run_key && one.campaign === campaign);
}

function remarksAt(archive: Archive, place: Place): Remarks {
  const [history, entries] = [archive.history(), entriesAt(archive, place)];
  const lacking = history
    .certificates((issue) => history.remarksAfter(issue).some((late) => entries.includes(late)))
    .filter(({ replacedBy, voided }) => replacedBy === null && voided === null);
  return {
    run: place.run ?? null,
    remarks: entries.map((entry) => remarkOf(archive.data, entry)),
    issued_before: lacking.map(({ certificate }) => certificate),
  };
}

export const remarksIn = (archive: Archive, target: RemarkTarget): Remarks =>
  remarksAt(archive, placeOf(archive, target));

export const listRemarks = ({ data }: Site, target: RemarkTarget): Promise<Remarks> =>
  withArchive(data, (archive) => remarksIn(archive, target));

function checked({ text: typed = '', photo, by: name = '' }: NewRemark) {
  const [text, by] = [typed.trim(), name.trim() || computerUser()];
  if (!text && !photo) throw new InputError('give a remark, a photograph, or both');
  const [what, most] = photo ? ['caption', REMARK_LIMITS.caption] : ['remark', REMARK_LIMITS.text];
  if (text.length > most) throw new InputError(`a ${what} takes up to ${most} characters; shorten it`);
  if (by.length > REMARK_LIMITS.by) throw new InputError(`a name takes up to ${REMARK_LIMITS.by} characters`);
  const hashes = {
    text_sha256: text ? sha256(text) : undefined,
    photo: photo && { sha256: sha256(photo), type: readPicture(photo).type },
  };
  return { text, photo, by, hashes };
}

function checkRoom(archive: Archive, place: Place, added: readonly { photo?: unknown }[]): void {
  if (place.run && archive.history().voidOf(place.run))
    throw new InputError(`${place.run} is void, so nothing can be added to it`);
  const all = [...entriesAt(archive, place), ...added];
  const { photos, remarks } = REMARK_LIMITS;
  if (all.length > remarks || all.filter(({ photo }) => photo).length > photos)
    throw new InputError(`a run or a campaign takes up to ${photos} photographs, and ${remarks} remarks in all`);
}

/** Adds them to the evidence, for good. If one is refused, none is stored. */
export async function addRemarks(
  site: Site,
  target: RemarkTarget,
  given: readonly NewRemark[],
  notify?: Notify,
): Promise<Remarks> {
  const remarks = given.map(checked);
  return withArchive(site.data, async (archive) => {
    readyToWrite(archive, notify);
    checkRoom(archive, placeOf(archive, target), remarks);
    for (const { text, photo, hashes } of remarks) {
      const [textFile, photoFile] = [textFileOf(hashes), photoFileOf(hashes)];
      if (textFile) storeRemarkFile(site.data, textFile, text);
      if (photoFile && photo) storeRemarkFile(site.data, photoFile, photo);
    }
    // Under the lock, so that the run cannot be sealed between finding it open and the entry.
    const place = archive.locked(() => {
      const now = placeOf(archive, target);
      checkRoom(archive, now, remarks);
      for (const { hashes, by } of remarks)
        archive.ledger.append({ action: 'remark', ...now, ...hashes }, by, new Date());
      return now;
    });
    // They are entered, and whoever took this for a refusal would add them again.
    if (place.run) {
      await redraft(site, archive, place.run, notify).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        notify?.(`the stored draft of ${place.run} does not show it yet: ${error.message}`);
      });
    }
    return remarksAt(archive, place);
  });
}
