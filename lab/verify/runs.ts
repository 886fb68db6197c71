import { sha256 } from '../../archive/storage/durable-files.js';
import { messageOf } from '../../core/errors.js';
import { inTurn } from '../../core/progress.js';
import type { InfluxReader } from '../../ingest/influx/reader.js';
import { readAttachments } from '../../reports/signing/read.js';
import type { Audit } from './audit.js';
import type { Issue, Seal } from './chain.js';
import type { Evidence } from './evidence.js';
import { compareWithInflux } from './influx.js';
import { checkPart } from './parts.js';
import { checkPdf } from './pdf.js';
import { checkFiles, type Files, type Measured, recompute } from './revision.js';

/** Compares with InfluxDB if that was asked for, and gives up once it cannot be read. */
export type Witness = (name: string, measured: Measured | undefined) => Promise<void>;

export function witnessOf(audit: Audit, reader: InfluxReader | undefined): Witness {
  let readable = true;
  return async (name, measured) => {
    // A later revision has the same samples, or ones recomputed from them that InfluxDB never held.
    if (!reader || !readable || !name.endsWith('.1')) return;
    if (!measured) audit.notProved.add(`That InfluxDB agrees with ${name}, whose samples could not be analysed.`);
    else {
      readable = await compareWithInflux(audit, reader, name, measured).catch((error) => {
        audit.problem('influx', name, `cannot be compared: ${messageOf(error)}`);
        return true;
      });
    }
  };
}

/** A run's certificates carry its files, so one of them may still have what was sealed. */
function soundCopyIn({ chain, read }: Evidence, name: string, hash: string): Uint8Array | undefined {
  const issued = chain.issues.filter(({ runs, campaign }) => campaign === undefined && runs[0] === name);
  for (const path of [...issued.map(({ file }) => file), `certificates/${name}.pdf`]) {
    const copy = readAttachments(read(path) ?? Buffer.alloc(0)).find(({ content }) => sha256(content) === hash);
    if (copy) return copy.content;
  }
  return undefined;
}

export async function checkRevisions(
  audit: Audit,
  evidence: Evidence,
  seals: readonly Seal[],
  witness: Witness,
): Promise<void> {
  for (const seal of inTurn(seals, ({ run }) => `checking ${run}`)) {
    const folder = `runs/${seal.run}`;
    const files: Files = {
      names: evidence.list(folder),
      read: (name) => evidence.read(`${folder}/${name}`),
      pieces: (name) => evidence.pieces(`${folder}/${name}`),
    };
    audit.checked.revisions++;
    if (files.names.length === 0) {
      audit.problem('file', folder, `is missing, though ledger entry ${seal.sequence} sealed it`);
      continue;
    }
    const manifest = checkFiles(audit, seal, files, (name) => `${folder}/${name}`, {
      soundCopy: (hash) => soundCopyIn(evidence, seal.run, hash),
    });
    checkPart(audit, evidence, seal);
    const superseded = manifest && evidence.chain.seals.has(`${manifest.id}.${manifest.revision + 1}`);
    await witness(seal.run, manifest && recompute(audit, seal.run, files, manifest, superseded));
  }
}

export function checkIssued(
  audit: Audit,
  evidence: Evidence,
  { file, certificate, sequence, sha256: hash }: Issue,
): void {
  audit.attempt('pdf', file, 'cannot be read', () => {
    const pdf = evidence.read(file);
    if (!pdf) audit.problem('pdf', file, `is missing, though ledger entry ${sequence} issued it as ${certificate}`);
    else if (sha256(pdf) === hash) checkPdf(audit, file, pdf, evidence);
    else {
      audit.problem('pdf', file, `has changed since ledger entry ${sequence} issued it as ${certificate}`, [
        `SHA-256: issued ${hash}, now ${sha256(pdf)}`,
      ]);
    }
  });
}

export function checkDraft(audit: Audit, evidence: Evidence, path: string): void {
  const pdf = audit.attempt('pdf', path, 'cannot be read', () => evidence.read(path));
  if (pdf) checkPdf(audit, path, pdf, evidence);
}
