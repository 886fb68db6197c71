import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Archive, IssuedCertificate } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { partsWithin } from '../../archive/storage/paths.js';
import { InputError, messageOf } from '../../core/errors.js';
import { checkFileName } from '../../core/file-names.js';
import type { Drafted, Issued } from './terms.js';

/** The stored PDF, which must still be the one that was issued. */
export function issuedPdf({ data }: Archive, { file, sha256: hash }: IssuedCertificate): Buffer {
  if (!existsSync(join(data, file))) throw new InputError(`${join(data, file)} is missing; restore it from a backup`);
  const pdf = readFileSync(join(data, file));
  if (sha256(pdf) !== hash)
    throw new InputError(`${join(data, file)} has changed since it was issued; restore it from a backup`);
  return pdf;
}

const EVIDENCE =
  /^(runs|remarks|keys|spool|certificates\/issued|campaigns\.pending|recorder\.lock|[^/]*\.db(-wal|-shm)?)(\/|$)/;

/** Refuses an `--out` that would write over evidence, however it is spelt. */
export function checkOut({ data }: Pick<Archive, 'data'>, out: string, flag = '--out'): string {
  if (EVIDENCE.test(partsWithin(data, out)?.join('/') ?? '')) {
    throw new InputError(`${flag} ${out} is inside the archive; write it somewhere else`);
  }
  checkFileName(basename(out), flag, process.platform);
  return resolve(out);
}

export const draftAt = (path: string): Drafted => ({
  path,
  draft: true,
  number: null,
  authorised_by: null,
  replaces: [],
});

/** Copies it to `out`, if there is one. That must have passed `checkOut`. */
export function deliverIssued(archive: Archive, issued: IssuedCertificate, out?: string): Issued {
  const pdf = issuedPdf(archive, issued);
  const { certificate: number, by = null, replaces = [] } = issued;
  try {
    if (out) writeFileSync(out, pdf);
  } catch (error) {
    throw new InputError(
      `${number} is issued, and is in ${join(archive.data, issued.file)}, but could not be copied to ${out}: ${messageOf(error)}`,
    );
  }
  return { path: out || join(archive.data, issued.file), draft: false, number, authorised_by: by, replaces };
}
