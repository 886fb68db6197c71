import { z } from 'zod';
import { hashOf } from '../../archive/ledger/ledger.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { CitedFile } from '../../core/run/cited-file.js';
import { ANNEXES } from '../../reports/annexes.js';
import { readAttachments, readIssuedNumber, readSignature, type Signature } from '../../reports/signing/read.js';
import { jsonAttachment } from '../documents/options.js';
import { CITED_FILE } from '../documents/run-files.js';
import { TEST_FILE } from '../parts/subject.js';
import { Audit } from './audit.js';
import { notingsIn } from './campaigns.js';
import { type Chain, checkChain, entriesIn, type Issue } from './chain.js';
import { citedIn } from './cited.js';
import type { Evidence } from './evidence.js';
import { checkLongTestReport } from './parts.js';
import { checkFiles, type Files, filesOf, jsonOf, MANIFEST } from './revision.js';

/** What a PDF holds and says of itself. */
export interface Document {
  readonly signature: Signature | undefined;
  /** Absent: it is a draft. */
  readonly number: string | undefined;
  /** Absent: it was made from a file, and nothing was sealed. */
  readonly cited: Chain | undefined;
  /** The revisions that it reports. */
  readonly runs: readonly string[];
  /** A run's certificate carries the whole revision, but for the files that it cites. */
  readonly attached?: { readonly files: Files; readonly manifest: NonNullable<ReturnType<typeof checkFiles>> };
  readonly citedFiles?: readonly CitedFile[];
  /** The entry that issued this very file. */
  readonly issue: Issue | undefined;
}

const LEDGER = 'ledger.json';
const runsSchema = z.object({
  runs: z.array(
    z.object({
      name: z.string(),
      manifest_sha256: z.string(),
      manifest: z.unknown().optional(),
      result: z.unknown().optional(),
    }),
  ),
});

const hashAsStored = (value: unknown) => sha256(jsonAttachment('', value).content);

/** The revisions that the attachments report, each with the hashes that they give for it. */
function claimsOf(files: Files): { name: string; manifestSha256: string; manifest?: unknown; resultSha256?: string }[] {
  const list = ['results.json', 'comparison.json'].find((name) => files.names.includes(name));
  if (!list) {
    const { id, revision } = jsonOf(files, MANIFEST);
    return [{ name: `${id}.${revision}`, manifestSha256: sha256(files.read(MANIFEST) ?? '') }];
  }
  return runsSchema.parse(jsonOf(files, list)).runs.map(({ name, manifest_sha256, manifest, result }) => ({
    name,
    manifestSha256: manifest_sha256,
    manifest,
    // A part of a long test is cited by its manifest alone.
    resultSha256:
      manifest && result === undefined
        ? undefined
        : hashAsStored(manifest ? result : jsonOf(files, `${name}-result.json`)),
  }));
}

function checkClaims(problem: (message: string) => void, files: Files, cited: Chain, evidence?: Evidence): string[] {
  const claims = claimsOf(files);
  for (const { name, manifestSha256, manifest, resultSha256 } of claims) {
    const seal = evidence?.chain.seals.get(name) ?? cited.seals.get(name);
    if (evidence && !evidence.chain.seals.has(name)) problem(`reports ${name}, which the ledger does not have`);
    else if (
      (seal && seal.manifest_sha256 !== manifestSha256) ||
      (manifest && hashAsStored(manifest) !== manifestSha256)
    ) {
      problem(`its ${name} is not the one that was sealed`);
    } else if (resultSha256) {
      const stored = evidence?.read(`runs/${name}/${MANIFEST}`);
      const sound =
        manifest ?? (stored && sha256(stored) === manifestSha256 ? JSON.parse(stored.toString()) : undefined);
      if (sound && sound.sha256['result.json'] !== resultSha256)
        problem(`its result of ${name} is not the one that was sealed`);
    }
  }
  if (evidence && files.names.includes(TEST_FILE)) checkLongTestReport(problem, evidence, jsonOf(files, TEST_FILE));
  if (evidence && files.names.includes('campaign.json')) {
    const { name, notes } = z
      .object({ name: z.string(), notes: z.array(z.unknown()) })
      .parse(jsonOf(files, 'campaign.json'));
    const entered = new Set(
      notingsIn(evidence.chain).flatMap((entry) => (entry.campaign === name ? entry.sha256 : [])),
    );
    const plan = files.read('plan.yaml');
    if (plan && !entered.has(sha256(plan))) problem('its plan is not the one in the ledger');
    for (const [i, note] of notes.entries()) {
      if (!entered.has(sha256(JSON.stringify(note)))) problem(`its note ${i + 1} is not in the ledger`);
    }
  }
  return claims.map(({ name }) => name);
}

function checkCited(problem: (message: string) => void, cited: Chain, { entries, last }: Chain): void {
  for (const [sequence, entry] of cited.entries) {
    const own = entries.get(sequence);
    if (sequence > last)
      problem(
        `cites entry ${sequence}, but the ledger ends at entry ${last}: its tail was cut off, it was exported before this PDF was made, or it is another ledger`,
      );
    else if (!own) problem(`cites entry ${sequence}, which the ledger lacks`);
    else if (hashOf(own) !== hashOf(entry))
      problem(`cites an entry ${sequence} that is not the ledger's: the chain was rewritten, or it is another ledger`);
  }
}

/** Checks a PDF by itself and, where there is any, against the evidence. It recomputes nothing. */
export function checkPdf(audit: Audit, subject: string, pdf: Buffer, evidence?: Evidence): Document | undefined {
  const problem = (message: string) => audit.problem('pdf', subject, message);
  audit.checked.documents++;
  return audit.attempt('pdf', subject, 'cannot be read', () => {
    const [signature, number, hash] = [readSignature(pdf), readIssuedNumber(pdf), sha256(pdf)];
    const issue = evidence?.chain.issues.find((entry) => entry.sha256 === hash);
    // The ledger's hash says more than a signature could.
    if (!issue) {
      if (!signature) problem('has no digital signature that can be read, so nothing shows that it is unchanged');
      else if (!signature.valid) problem('has changed since it was signed');
      else if (!signature.coversWholeFile) problem('has been added to since it was signed');
    }
    if (evidence && !issue) {
      const entry = evidence.chain.issues.find(({ certificate }) => certificate === number);
      if (entry)
        problem(
          `is not the ${number} that ledger entry ${entry.sequence} issued: its SHA-256 is ${hash}, not ${entry.sha256}`,
        );
      else if (number !== undefined) problem(`says it was issued as ${number}, but the ledger has no such entry`);
      if (
        signature?.valid &&
        evidence.signers?.has(signature.fingerprint) === false &&
        !audit.pins.includes(signature.fingerprint)
      ) {
        problem(`is signed with a key that this archive does not know: ${signature.subject}, ${signature.fingerprint}`);
      }
    }

    const all = new Map(readAttachments(pdf).map(({ name, content }) => [name, Buffer.from(content)]));
    const ledger = all.get(LEDGER);
    const known = { signature, number, issue };
    if (!ledger) {
      if (number !== undefined || all.has(MANIFEST) || !all.has('result.json'))
        problem('lacks the attachments that benchcert gives a document');
      return { ...known, cited: undefined, runs: [] };
    }
    const citedFiles = citedIn(all.get(CITED_FILE));
    // These are no part of the sealed run. The signature covers them, as it does the pages.
    for (const name of [LEDGER, CITED_FILE, ...Object.values(ANNEXES)]) all.delete(name);
    const files = filesOf(all);
    const entries = entriesIn(ledger).sort((a, b) => a.sequence - b.sequence);
    // Entries that are in the evidence have been checked there, and are not reported again for each document.
    const checked = entries.every(
      (entry) => JSON.stringify(evidence?.chain.entries.get(entry.sequence)) === JSON.stringify(entry),
    );
    const cited = checkChain(checked ? new Audit([]) : audit, entries, 'cited', `${subject}: cited`);
    if (evidence) checkCited(problem, cited, evidence.chain);
    const runs = checkClaims(problem, files, cited, evidence);
    if (!all.has(MANIFEST)) return { ...known, cited, runs };

    const seal = cited.seals.get(runs[0]);
    if (!seal) problem(`does not cite the entry that sealed ${runs[0]}`);
    const manifest =
      seal && checkFiles(audit, seal, files, (name) => `${subject}: attached ${name}`, { cited: citedFiles });
    return { ...known, cited, runs, citedFiles, attached: manifest && { files, manifest } };
  });
}
