import type { RunFolder } from '../../archive/runs/folder.js';
import { isReadOnly, keepSigningKey, readSigningKey, signingKeyPath } from '../../archive/signing-key.js';
import { InputError } from '../../core/errors.js';
import { jsonPieces } from '../../core/json.js';
import type { Result } from '../../core/run/result.js';
import type { DocumentSettings } from '../../core/site/laboratory-schema.js';
import type { Site } from '../../core/site/site.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import type { Attachment, DocumentOptions } from '../../reports/document.js';
import type { Signer } from '../../reports/signing/signer.js';
import { readNamed, readSecret } from '../site/credentials.js';
import { readLogo } from '../site/logo.js';
import type { DocumentFormat } from './terms.js';

export const displayFor = ({ documents: { display } }: Site, format: DocumentFormat): DisplayOptions => ({
  language: format.lang ?? display.language,
  units: format.units ?? display.units,
  ...((format.units || display.converted) && { converted: true }),
});

export const jsonAttachment = (name: string, value: unknown): Attachment => ({
  name,
  mediaType: 'application/json',
  content: Buffer.concat(Array.from(jsonPieces(value), (piece) => Buffer.from(piece))),
});

async function laboratorySigner({ file, passwordFile }: NonNullable<DocumentSettings['pkcs12']>): Promise<Signer> {
  const key = 'laboratory.signing.pkcs12_file';
  const content = readNamed(key, file);
  const password =
    process.env.BENCHCERT_SIGNING_PASSWORD ||
    (passwordFile ? readSecret('laboratory.signing.password_file', passwordFile) : '');
  const { pkcs12Signer } = await import('../../reports/signing/pkcs12.js');
  try {
    return pkcs12Signer(content, password);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${key}: ${error.message}`) : error;
  }
}

const selfSigned = () => import('../../reports/signing/self-signed.js');

/** The laboratory's key, or else the data folder's own if one has been made. */
export async function existingSigner({ data, documents }: Site): Promise<Signer | undefined> {
  if (documents.pkcs12) return laboratorySigner(documents.pkcs12);
  const pem = await readSigningKey(data);
  return pem === undefined ? undefined : (await selfSigned()).selfSignedSigner(pem, signingKeyPath(data));
}

async function signerFor(site: Site, keepKey: boolean): Promise<Signer> {
  const { data, documents } = site;
  const readOnly = await isReadOnly(data);
  const existing = await existingSigner(site).catch((error) => {
    // Whoever may only read an archive is not meant to read its key, and can issue nothing.
    if (documents.pkcs12 || !readOnly) throw error;
  });
  if (existing) return existing;
  const { makeSelfSigned, oneOffSigner, selfSignedSigner } = await selfSigned();
  if (!keepKey || readOnly) return oneOffSigner();
  const pem = await keepSigningKey(data, await makeSelfSigned('self-signed', documents.laboratory?.name));
  return selfSignedSigner(pem, signingKeyPath(data));
}

/**
 * Reads the logo and the key, so call it only when a PDF is wanted. With no key configured or made yet,
 * `keepKey` makes one in the data folder; without it, or in a read-only folder, the key is a one-off.
 */
export async function documentOptionsFor(
  site: Site,
  format: DocumentFormat,
  { keepKey }: { readonly keepKey: boolean },
): Promise<DocumentOptions> {
  const { laboratory, logoFile, paper } = site.documents;
  return {
    laboratory: laboratory && { ...laboratory, logo: logoFile ? readLogo(logoFile) : undefined },
    demo: site.documents.demo,
    display: displayFor(site, format),
    paper: (format.paper ?? paper) === 'a4' ? 'A4' : 'Letter',
    signer: await signerFor(site, keepKey),
  };
}

const RESULTS_VERSION = 1;

/** The manifests of the runs that a report is on, in one file. A part's result is too large to go with it. */
export const manifestsAttachment = (runs: readonly { folder: RunFolder; result?: Result }[]): Attachment =>
  jsonAttachment('results.json', {
    version: RESULTS_VERSION,
    runs: runs.map(({ folder: { manifest, manifestSha256 }, result }) => ({
      name: `${manifest.id}.${manifest.revision}`,
      manifest_sha256: manifestSha256,
      manifest,
      result,
    })),
  });
