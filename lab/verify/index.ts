import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { BUNDLE_LIMITS, MAX_BUNDLE_BYTES } from '../../archive/bundle/bundle.js';
import { idOf } from '../../archive/ledger/history.js';
import { parseRunName } from '../../archive/runs/run-index.js';
import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { Audit, type Verification } from './audit.js';
import { checkCampaigns } from './campaigns.js';
import type { Chain, Issue } from './chain.js';
import { type ArchiveEvidence, type Evidence, hasArchive, openArchive, openBundle } from './evidence.js';
import { checkIndex } from './index-tables.js';
import { checkPdf, type Document } from './pdf.js';
import { pinsOf } from './pins.js';
import { recompute } from './revision.js';
import { checkDraft, checkIssued, checkRevisions, type Witness, witnessOf } from './runs.js';
import { certificateWithdrawals, runWithdrawals, whenAndWho } from './standing.js';

export interface VerifyOptions {
  /** The keys to trust: fingerprints, PEM, or paths of PEM files. Absent: BENCHCERT_VERIFY_KEYS, else the site's. */
  readonly pins?: readonly string[];
  /** Compares with the site's InfluxDB too. It forgets old samples, and that is no fault of the evidence. */
  readonly influx?: boolean;
  /** Checks a PDF by itself although there is an archive. */
  readonly alone?: boolean;
}

const CUT_OFF =
  'That no entries were removed from the end. A later certificate, or a head noted earlier, would show it.';
const LATER_RUNS = 'That no run has joined the campaign since its report. "campaign status" lists them all.';

const sealsOf = ({ seals }: Chain, ids: readonly string[]) =>
  [...seals.values()].filter(({ run }) => ids.includes(idOf(run)));

const issuesOf = ({ issues }: Chain, ids: readonly string[], campaign?: string) =>
  issues.filter((issue) =>
    issue.campaign === undefined ? ids.includes(idOf(issue.runs[0])) : issue.campaign === campaign,
  );

function tellStanding(audit: Audit, evidence: Evidence, issues: readonly Issue[]): void {
  for (const issue of issues) {
    const [withdrawal] = certificateWithdrawals(evidence, issue);
    if (issue.campaign !== undefined) audit.notProved.add(LATER_RUNS);
    audit.facts.add(
      `${issue.certificate} was issued ${whenAndWho(issue)}${withdrawal ? `. It no longer stands: ${withdrawal}` : ', and stands.'}`,
    );
  }
}

function reportUnknown(audit: Audit, { chain, stored }: ArchiveEvidence, prefix = ''): void {
  const known = new Set([
    ...[...chain.seals.keys()].map((name) => `runs/${name}`),
    ...chain.issues.map(({ file }) => file),
  ]);
  for (const path of stored)
    if (path.startsWith(prefix) && !known.has(path)) audit.problem('file', path, 'is not in the ledger');
}

async function wholeArchive(audit: Audit, site: Site, witness: Witness): Promise<void> {
  const evidence = await openArchive(audit, site);
  const { chain, campaigns, index, drafts } = evidence;
  await checkRevisions(audit, evidence, [...chain.seals.values()], witness);
  for (const issue of chain.issues) checkIssued(audit, evidence, issue);
  for (const path of drafts) checkDraft(audit, evidence, path);
  reportUnknown(audit, evidence);
  if (campaigns) checkCampaigns(audit, chain, campaigns);
  if (index) checkIndex(audit, site.data, chain, index);
  audit.notProved.add(CUT_OFF);
}

/** Every revision is checked, whichever is named. */
async function oneRun(audit: Audit, site: Site, id: string, name: string | undefined, witness: Witness): Promise<void> {
  const evidence = await openArchive(audit, site);
  const { chain, drafts, index } = evidence;
  const [seals, issues] = [sealsOf(chain, [id]), issuesOf(chain, [id])];
  reportUnknown(audit, evidence, `runs/${id}.`);
  if (index && index.through > chain.last) checkIndex(audit, site.data, chain, index);
  const asked = name ? chain.seals.get(name) : seals.at(-1);
  if (!asked && audit.problems.length === 0) throw new InputError(`there is no run ${name ?? id} in ${site.data}`);
  if (!asked) audit.problem('ledger', name ?? id, 'is not in the ledger');
  await checkRevisions(audit, evidence, seals, witness);
  for (const issue of issues) checkIssued(audit, evidence, issue);
  for (const path of drafts) if (path.startsWith(`certificates/${id}.`)) checkDraft(audit, evidence, path);
  for (const seal of seals)
    audit.facts.add(`${seal.run} was sealed ${whenAndWho(seal)}, in ledger entry ${seal.sequence}.`);
  tellStanding(audit, evidence, issues);
  for (const withdrawal of asked ? runWithdrawals(evidence, asked.run) : []) audit.withdrawn.add(withdrawal);
  audit.notProved.add(CUT_OFF);
}

async function bundle(audit: Audit, name: string, zip: Buffer, witness: Witness): Promise<void> {
  const evidence = audit.attempt('bundle', name, 'cannot be opened', () => openBundle(audit, zip));
  if (!evidence) return;
  const { chain, campaigns, contents } = evidence;
  const [seals, issues] = [sealsOf(chain, contents.runs), issuesOf(chain, contents.runs, contents.campaign)];
  for (const id of contents.runs) {
    if (!chain.seals.has(`${id}.1`)) audit.problem('ledger', id, "is not in the bundle's ledger");
    const latest = seals.findLast(({ run }) => idOf(run) === id);
    for (const withdrawal of latest ? runWithdrawals(evidence, latest.run) : []) audit.withdrawn.add(withdrawal);
  }
  await checkRevisions(audit, evidence, seals, witness);
  for (const issue of issues) checkIssued(audit, evidence, issue);
  if (campaigns && contents.campaign !== undefined) checkCampaigns(audit, chain, campaigns, contents.campaign);
  audit.facts.add(`It holds ${seals.map(({ run }) => run).join(', ') || 'no run'}.`);
  tellStanding(audit, evidence, issues);
  audit.notProved.add(`That nothing was amended or voided after the export, on ${contents.exported_at.slice(0, 10)}.`);
}

async function pdfInArchive(
  audit: Audit,
  evidence: Evidence,
  { issue, number, runs }: Document,
  witness: Witness,
): Promise<void> {
  const { chain } = evidence;
  await checkRevisions(audit, evidence, sealsOf(chain, runs.map(idOf)), witness);
  if (issue)
    audit.facts.add(
      `Ledger entry ${issue.sequence} issued this very file as ${issue.certificate}, ${whenAndWho(issue)}.`,
    );
  else if (number !== undefined) return;
  const withdrawals = issue
    ? certificateWithdrawals(evidence, issue)
    : runs.flatMap((name) => runWithdrawals(evidence, name));
  for (const withdrawal of withdrawals) audit.withdrawn.add(withdrawal);
  if (issue?.campaign !== undefined) audit.notProved.add(LATER_RUNS);
  const held = runs.filter((name) => chain.seals.has(name));
  if (held.length > 0) audit.facts.add(`Its data is in the archive, under runs/: ${held.join(', ')}.`);
}

async function pdfAlone(audit: Audit, name: string, document: Document, witness: Witness): Promise<void> {
  const { signature, number, cited, runs, attached } = document;
  if (attached) {
    audit.checked.revisions++;
    await witness(runs[0], recompute(audit, runs[0], attached.files, attached.manifest));
  } else if (cited)
    audit.notProved.add('That its results follow from the samples, which only the archive or a bundle has.');
  if (!audit.pins.includes(signature?.fingerprint ?? '')) {
    if (!cited && audit.pins.length > 0) audit.problem('key', name, 'is not signed with a pinned key');
    audit.notProved.add(
      "Who made these pages: anyone can alter a PDF and sign it again. Check it against the archive, or add the fingerprint of the laboratory's PDF key with --key.",
    );
  }
  if (number !== undefined) audit.notProved.add(`That the ledger issued it as ${number}, which is what it says.`);
  if (cited) audit.notProved.add('That it has not been replaced or voided since: no archive was consulted.');
}

async function pdf(audit: Audit, name: string, bytes: Buffer, site: Site | undefined, witness: Witness): Promise<void> {
  const evidence = site && (await openArchive(audit, site));
  const document = checkPdf(audit, name, bytes, evidence);
  if (!document) return;
  const { signature, number, issue, cited } = document;
  if (signature?.valid) audit.facts.add(`The PDF is signed by ${signature.subject}, ${signature.fingerprint}.`);
  if (number === undefined && !issue) audit.facts.add('It is not an issued certificate: nobody has authorised it.');
  if (!cited)
    audit.notProved.add('That its result follows from its data: it belongs to no sealed run, and holds no bench file.');
  await (evidence ? pdfInArchive(audit, evidence, document, witness) : pdfAlone(audit, name, document, witness));
}

/** Verifies a run, a PDF, a bundle or, with no target, the whole archive. It writes nothing, and damage never makes it throw. */
export async function verify(site: Site, target?: string, options: VerifyOptions = {}): Promise<Verification> {
  const audit = new Audit(pinsOf(options.pins, site));
  const witness = witnessOf(audit, options.influx ? site.influx && new InfluxReader(site.influx) : undefined);
  const archived = hasArchive(site.data);

  if (target !== undefined && existsSync(target) && statSync(target).isFile()) {
    if (statSync(target).size > MAX_BUNDLE_BYTES + 2 ** 24) throw new InputError(`${target} is over ${BUNDLE_LIMITS}`);
    const [name, bytes] = [basename(target), readFileSync(target)];
    const start = bytes.toString('latin1', 0, 4);
    if (start === '%PDF' || (!start.startsWith('PK') && /\.pdf$/i.test(name))) {
      await pdf(audit, name, bytes, archived && !options.alone ? site : undefined, witness);
      return audit.conclude('pdf', target);
    }
    if (!start.startsWith('PK') && !/\.zip$/i.test(name))
      throw new InputError(`${target} is neither a PDF nor an evidence bundle`);
    await bundle(audit, name, bytes, witness);
    return audit.conclude('bundle', target);
  }

  const run = parseRunName(target ?? '');
  if (target !== undefined && !run) {
    throw new InputError(
      `${quote(target)} is neither a file nor a run such as R00001; name an archive's folder with --data`,
    );
  }
  if (!archived) throw new InputError(`there is no archive in ${site.data}; check --data`);
  if (!run) {
    await wholeArchive(audit, site, witness);
    return audit.conclude('archive', site.data);
  }
  await oneRun(audit, site, run.id, run.name === run.id ? undefined : run.name, witness);
  return audit.conclude('run', run.name);
}
