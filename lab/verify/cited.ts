import { z } from 'zod';
import { isOriginalFile, isSamplesFile } from '../../archive/runs/folder.js';
import { digestOf } from '../../archive/storage/pieces.js';
import type { CitedFile } from '../../core/run/cited-file.js';
import { CITED_FILE, CITED_VERSION } from '../documents/run-files.js';
import type { Audit } from './audit.js';
import type { Evidence } from './evidence.js';

// The sealed files that a certificate cites, because they are too large to attach.

const citedSchema = z.object({
  version: z.literal(CITED_VERSION),
  files: z.array(
    z.object({
      name: z.string().refine((name) => isSamplesFile(name) || isOriginalFile(name)),
      bytes: z.int().nonnegative(),
      sha256: z.string(),
    }),
  ),
});

export function citedIn(list: Buffer | undefined): CitedFile[] {
  if (!list) return [];
  const given = JSON.parse(list.toString());
  if (given?.version > CITED_VERSION) throw new Error(`${CITED_FILE} has format ${given.version}; upgrade benchcert`);
  return citedSchema.parse(given).files;
}

/** Says of each whether that very file was at hand. */
export function checkCitedFiles(
  audit: Audit,
  subject: string,
  run: string,
  files: readonly CitedFile[],
  evidence?: Evidence,
): void {
  for (const file of files) {
    const [path, described] = [
      `runs/${run}/${file.name}`,
      `${file.name} (${file.bytes} bytes, SHA-256 ${file.sha256})`,
    ];
    if (!evidence) {
      audit.citedFiles.push({ ...file, checked: false });
      audit.notProved.add(`That ${described} still exists unchanged: the PDF cites that file, and does not hold it.`);
      continue;
    }
    const place = 'contents' in evidence ? 'bundle' : 'archive';
    const found = audit.attempt('file', path, 'cannot be read', () => digestOf(evidence.pieces(path) ?? []));
    const checked = found?.sha256 === file.sha256 && found.bytes === file.bytes;
    audit.citedFiles.push({ ...file, checked });
    if (checked) audit.facts.add(`The PDF cites ${described}, and does not hold it. The ${place} has that very file.`);
    else audit.problem('pdf', subject, `cites ${described}, and the ${place} has no such file`);
  }
}
