import { photoFileOf, readRemarkFile } from '../../archive/remark-files.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import type { RemarksReply } from '../../dashboards/console/api/remarks.js';
import { Refusal } from '../../dashboards/console/server/backend.js';
import type { RemarkSubject } from '../../dashboards/console/server/remark-backend.js';
import { BadPicture } from '../../reports/pictures/picture.js';
import { withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { addRemarks, type NewRemark, remarksIn } from '../remarks/remarks.js';

const keyOf = (subject: RemarkSubject) => ('key' in subject ? { key: subject.key } : {});

function existing(archive: Archive, subject: RemarkSubject): RemarksReply {
  try {
    const found = remarksIn(archive, subject);
    if ('key' in subject && !subject.pending && !found.run) throw new InputError('that run is neither open nor sealed');
    return { ...found, ...keyOf(subject) };
  } catch (error) {
    throw error instanceof InputError ? new Refusal(404, error.message) : error;
  }
}

export const remarkJobs = (site: Site, notify?: Notify) => ({
  remarks: (subject: RemarkSubject | { readonly bench: string }) =>
    withArchive(site.data, (archive): RemarksReply => {
      if (!('bench' in subject)) return existing(archive, subject);
      const latest = archive.find({ bench: subject.bench, limit: 1 }).at(-1)?.id;
      return latest ? existing(archive, { run: latest }) : { run: null, remarks: [], issued_before: [] };
    }),

  async addRemark(subject: RemarkSubject, remark: NewRemark): Promise<RemarksReply> {
    await withArchive(site.data, (archive) => existing(archive, subject));
    const added = await addRemarks(site, subject, [remark], notify).catch((error) => {
      throw error instanceof BadPicture ? new Refusal(error.tooLarge ? 413 : 415, error.message) : error;
    });
    return { ...added, ...keyOf(subject) };
  },

  photo: (entry: number) =>
    withArchive(site.data, (archive) => {
      const remark = archive.history().remarks.find(({ sequence }) => sequence === entry);
      if (!remark?.photo) throw new Refusal(404, 'that ledger entry has no photograph');
      const bytes = readRemarkFile(site.data, photoFileOf(remark));
      if (!bytes) throw new Refusal(404, 'that photograph is missing or has changed; restore it from a backup');
      return { type: remark.photo.type, bytes };
    }),
});
