import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { jsonPieces } from '../../core/json.js';
import type { Result } from '../../core/run/result.js';
import type { Language, Translated } from '../../core/wording/language.js';
import { streamBytes } from '../../ingest/files/text.js';
import { ANNEXES } from '../../reports/annexes.js';
import type { DocumentOptions } from '../../reports/document.js';
import type { Notify } from '../notify.js';
import { SOFTWARE } from '../package.js';

/** It keeps a certificate small enough to send by e-mail. */
const MAX_ATTACHED_MIB = 20;
const RESULT_FILE = 'result.json';
const RESERVED = [RESULT_FILE, ...Object.values(ANNEXES)];

const NOT_ATTACHED: Translated = {
  en: `not attached: it is larger than ${MAX_ATTACHED_MIB} MiB`,
  es: `no se adjunta: supera los ${MAX_ATTACHED_MIB} MiB`,
};

const MEDIA_TYPES: Readonly<Record<string, string>> = { '.csv': 'text/csv', '.txt': 'text/plain' };

/** What the certificate of a file that is in no archive cites and attaches. */
export async function evidenceOf(
  file: string,
  result: Result,
  language: Language,
  notify?: Notify,
): Promise<DocumentOptions> {
  const name = basename(file);
  const content = (await stat(file)).size <= MAX_ATTACHED_MIB * 2 ** 20 ? await readFile(file) : undefined;
  const hash = createHash('sha256');
  if (content) hash.update(content);
  else for await (const bytes of streamBytes(file)) hash.update(bytes);
  if (!content) notify?.(`${name} is ${NOT_ATTACHED.en}; keep it with the certificate`);
  const mediaType = MEDIA_TYPES[extname(name).toLowerCase()] ?? 'application/octet-stream';
  return {
    provenance: {
      software: SOFTWARE,
      data: content ? name : `${name} (${NOT_ATTACHED[language]})`,
      sha256: hash.digest('hex'),
    },
    attachments: [
      ...(content ? [{ name: RESERVED.includes(name.toLowerCase()) ? `data-${name}` : name, mediaType, content }] : []),
      { name: RESULT_FILE, mediaType: 'application/json', pieces: () => jsonPieces(result) },
    ],
  };
}
