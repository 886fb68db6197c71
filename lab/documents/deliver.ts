import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { Archive, IssuedCertificate } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { print, printJson } from '../../cli/output.js';
import { InputError } from '../../core/errors.js';

export interface DeliveryOptions {
  readonly out?: string;
  readonly json?: boolean;
}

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

/** Says where a document is. `certificate` is null for a draft. */
export function announce(
  path: string,
  certificate: IssuedCertificate | null,
  { json }: DeliveryOptions,
  more = {},
): void {
  const { certificate: number = null, by = null, replaces = [] } = certificate ?? {};
  if (json) printJson({ path, draft: !certificate, number, authorised_by: by, replaces, ...more });
  else if (!certificate) print(`Draft: ${path}`);
  else print(`${number}, issued by ${by}${replaces.length > 0 ? ` in place of ${replaces.join(', ')}` : ''}: ${path}`);
}

export function deliverIssued(
  archive: Archive,
  certificate: IssuedCertificate,
  options: DeliveryOptions,
  more = {},
): void {
  const pdf = issuedPdf(archive, certificate);
  const path = options.out ? checkOut(archive, options.out) : join(archive.data, certificate.file);
  if (options.out) writeFileSync(path, pdf);
  announce(path, certificate, options, more);
}
