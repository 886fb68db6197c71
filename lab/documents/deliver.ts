import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { Archive, IssuedCertificate } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { InputError } from '../../core/errors.js';
import type { Drafted, Issued } from './terms.js';

/** The stored PDF, which must still be the one that was issued. */
export function issuedPdf({ data }: Archive, { file, sha256: hash }: IssuedCertificate): Buffer {
  const pdf = readFileSync(join(data, file));
  if (sha256(pdf) !== hash)
    throw new InputError(`${join(data, file)} has changed since it was issued; restore it from a backup`);
  return pdf;
}

/** Refuses an `--out` that would write over evidence. */
export function checkOut({ data }: Pick<Archive, 'data'>, out: string, flag = '--out'): string {
  const [first, second] = relative(data, resolve(out)).split(sep);
  if (
    ['runs', 'keys'].includes(first) ||
    /\.db(-wal|-shm)?$/.test(first) ||
    (first === 'certificates' && second === 'issued')
  ) {
    throw new InputError(`${flag} ${out} is inside the archive; write it somewhere else`);
  }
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
  if (out) writeFileSync(out, pdf);
  const { certificate: number, by = null, replaces = [] } = issued;
  return { path: out || join(archive.data, issued.file), draft: false, number, authorised_by: by, replaces };
}
