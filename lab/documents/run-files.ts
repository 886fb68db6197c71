import { isOriginalFile, isSamplesFile, type RunFolder } from '../../archive/runs/folder.js';
import type { CitedFile } from '../../core/run/cited-file.js';
import type { Attachment } from '../../reports/document.js';
import { jsonAttachment } from './options.js';

/** Of samples and an imported original together. It keeps a certificate under the 10 MB that any mail server takes. */
export const MAX_ATTACHED_BYTES = 8e6;

/** The attachment that lists the sealed files which a certificate cites and does not hold. */
export const CITED_FILE = 'cited-files.json';
export const CITED_VERSION = 1;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  json: 'application/json',
  gz: 'application/gzip',
  yaml: 'application/yaml',
};

/** A run's files, each checked against its manifest, and either attached or cited. */
export function filesForCertificate(folder: RunFolder): { attachments: Attachment[]; cited: CitedFile[] } {
  const cited: CitedFile[] = [];
  let room = MAX_ATTACHED_BYTES;
  // The samples come first and go together: all of them, and no original, are needed to compute the result again.
  for (const isOfKind of [isSamplesFile, isOriginalFile]) {
    const files = folder.names.filter(isOfKind).map((name) => ({ name, ...folder.check(name) }));
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    if (bytes <= room) room -= bytes;
    else cited.push(...files);
  }
  const attachments: Attachment[] = folder.names
    .filter((name) => !cited.some((file) => file.name === name))
    .map((name) => ({
      name,
      mediaType: MEDIA_TYPES[name.split('.').at(-1) ?? ''] ?? 'application/octet-stream',
      content: folder.read(name),
    }));
  if (cited.length > 0) attachments.push(jsonAttachment(CITED_FILE, { version: CITED_VERSION, files: cited }));
  return { attachments, cited };
}
