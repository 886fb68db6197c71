import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { BUNDLE_LIMITS, MAX_BUNDLE_BYTES } from '../../archive/bundle/bundle.js';
import { idOf } from '../../archive/ledger/history.js';
import { isSamplesFile } from '../../archive/runs/folder.js';
import { parseRunName } from '../../archive/runs/run-index.js';
import { joined, piecesOf } from '../../archive/storage/pieces.js';
import { InputError, quote } from '../../core/errors.js';
import { parseTestId } from '../../core/parts/part.js';
import { inTurn } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { someOf } from '../history/list.js';
import { Audit, type Verification } from './audit.js';
import { checkCampaigns } from './campaigns.js';
import type { Chain, Issue } from './chain.js';
import { checkCitedFiles } from './cited.js';
import { type ArchiveEvidence, type Evidence, hasArchive, openArchive, openBundle, signersIn } from './evidence.js';
import { checkIndex } from './index-tables.js';
import { longTestIn } from './parts.js';
import { checkPdf, type Document } from './pdf.js';
import { pinsOf } from './pins.js';
import { checkRemarks, tellLaterRemarks } from './remarks.js';
import { recompute } from './revision.js';
import { checkDraft, checkIssued, checkRevisions, type Witness, witnessOf } from './runs.js';
import { certificateWithdrawals, historyOf, runWithdrawals, untoldRunsAfter, whenAndWho } from './standing.js';
import { keysVouchedBy } from './voucher.js';

export interface VerifyOptions {
  /** The keys to trust: fingerprints, PEM, or paths of PEM files. Absent: BENCHCERT_VERIFY_KEYS, else the site's. */
  readonly pins?: readonly string[];
  /** Compares with the site's InfluxDB too. It forgets old samples, and that is no fault of the evidence. */
  readonly influx?: boolean;
  /** Checks a PDF by itself although there is an archive. */
  readonly alone?: boolean;
  /** The path of an evidence bundle to check a PDF against, instead of the archive. */
  readonly bundle?: string;
  /** What is genuine is not verified either, unless it is known to stand. */
  readonly inForce?: boolean;
}

const CUT_OFF =
  'That no entries were removed from the end. A later certificate, or a head noted earlier, would show it.';

const sealsOf = ({ seals }: Chain, ids: readonly string[]) =>
  [...seals.values()].filter(({ run }) => ids.includes(idOf(run)));

const issuesOf = ({ issues }: Chain, ids: readonly string[], campaign?: string) =>
  issues.filter((issue) =>
    issue.campaign === undefined ? issue.runs.every((run) => ids.includes(idOf(run))) : issue.campaign === campaign,
  );

/** A report stands only if no later run is its campaign's, and some runs do not say. */
function doubtLaterRuns(audit: Audit, evidence: Evidence, issue: Issue): void {
  const untold = untoldRunsAfter(evidence, issue);
  if (untold.length === 0) return;
  audit.standing = 'unknown';
  audit.notProved.add(
    `That no run has joined the campaign since ${issue.certificate}: nothing here gives the campaign of ${someOf(untold)}.`,
  );
}

function tellStanding(audit: Audit, evidence: Evidence, issues: readonly Issue[]): void {
  for (const issue of issues) {
    tellLaterRemarks(audit, evidence, issue);
    doubtLaterRuns(audit, evidence, issue);
    const [withdrawal] = certificateWithdrawals(evidence, issue);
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
  for (const issue of inTurn(chain.issues, ({ certificate }) => `checking ${certificate}`))
    checkIssued(audit, evidence, issue);
  checkRemarks(audit, evidence);
  for (const issue of chain.issues) tellLaterRemarks(audit, evidence, issue);
  for (const path of inTurn(drafts, () => 'checking the drafts')) checkDraft(audit, evidence, path);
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
  checkRemarks(audit, evidence, { runs: [id] });
  for (const path of drafts) if (path.startsWith(`certificates/${id}.`)) checkDraft(audit, evidence, path);
  for (const seal of seals)
    audit.facts.add(`${seal.run} was sealed ${whenAndWho(seal)}, in ledger entry ${seal.sequence}.`);
  tellStanding(audit, evidence, issues);
  for (const withdrawal of asked ? runWithdrawals(evidence, asked.run) : []) audit.withdrawn.add(withdrawal);
  audit.standing = 'in-force';
  audit.notProved.add(CUT_OFF);
}

/** Every revision of every part, the links between them, and the reports of the whole. */
async function longTest(audit: Audit, site: Site, id: string, witness: Witness): Promise<void> {
  const evidence = await openArchive(audit, site);
  const { chain, drafts, index } = evidence;
  const latest = historyOf(evidence).partsOf(id);
  reportUnknown(audit, evidence, 'runs/');
  if (index && index.through > chain.last) checkIndex(audit, site.data, chain, index);
  if (latest.length === 0 && audit.problems.length === 0)
    throw new InputError(`there is no long test ${id} in ${site.data}`);
  const ids = latest.map(({ run }) => idOf(run));
  const issues = issuesOf(chain, ids);
  await checkRevisions(audit, evidence, sealsOf(chain, ids), witness);
  for (const issue of issues) checkIssued(audit, evidence, issue);
  checkRemarks(audit, evidence, { runs: ids });
  for (const path of drafts)
    if ([id, ...ids].some((name) => path.startsWith(`certificates/${name}.`))) checkDraft(audit, evidence, path);
  const test = audit.attempt('result', id, 'cannot be worked out from its parts', () =>
    longTestIn(evidence, id, latest),
  );
  const state = test?.finished ? 'is finished' : 'is NOT FINISHED';
  if (test)
    audit.facts.add(
      `${id} ${state}. Its ${ids.length} parts hold ${test.cycles} cycles, and its verdict is ${test.verdict}.`,
    );
  tellStanding(audit, evidence, issues);
  for (const withdrawal of latest.flatMap(({ run }) => runWithdrawals(evidence, run))) audit.withdrawn.add(withdrawal);
  audit.standing = 'in-force';
  audit.notProved.add(CUT_OFF);
}

interface Given {
  readonly kind: 'pdf' | 'bundle';
  readonly name: string;
  readonly path: string;
}

const isFile = (path: string) => existsSync(path) && statSync(path).isFile();

function readGiven(path: string): Given {
  if (statSync(path).size > MAX_BUNDLE_BYTES + 2 ** 24) throw new InputError(`${path} is over ${BUNDLE_LIMITS}`);
  const [name, start] = [basename(path), joined(piecesOf(path, 0, 4)).toString('latin1')];
  if (start === '%PDF' || (!start.startsWith('PK') && /\.pdf$/i.test(name))) return { kind: 'pdf', name, path };
  if (start.startsWith('PK') || /\.zip$/i.test(name)) return { kind: 'bundle', name, path };
  throw new InputError(`${path} is neither a PDF nor an evidence bundle`);
}

function bundleEvidence(audit: Audit, { name, path }: Given) {
  const evidence = audit.attempt('bundle', name, 'cannot be opened', () => openBundle(audit, path));
  const day = evidence?.contents.exported_at.slice(0, 10);
  if (day) audit.notProved.add(`That nothing was amended or voided after the export, on ${day}.`);
  audit.standing = 'in-force-at-export';
  return evidence;
}

async function bundle(audit: Audit, given: Given, witness: Witness): Promise<void> {
  const evidence = bundleEvidence(audit, given);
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
  checkRemarks(audit, evidence, contents);
  if (campaigns && contents.campaign !== undefined) checkCampaigns(audit, chain, campaigns, contents.campaign);
  audit.facts.add(`It holds ${seals.map(({ run }) => run).join(', ') || 'no run'}.`);
  tellStanding(audit, evidence, issues);
  // Replaced documents are history, but not where nothing stands in their place.
  const subjectOf = ({ campaign, test, runs }: Issue) => test ?? (campaign === undefined ? idOf(runs[0]) : '');
  for (const subject of new Set(issues.map(subjectOf))) {
    const all = issues
      .filter((issue) => subjectOf(issue) === subject)
      .map((issue) => certificateWithdrawals(evidence, issue));
    if (all.every(({ length }) => length > 0))
      for (const withdrawal of all.at(-1) ?? []) audit.withdrawn.add(withdrawal);
  }
}

const WHO_MADE_IT = 'Who made these pages: anyone can alter a PDF and sign it again.';
const PDF_PIN = `give --key the "SHA-256 of the key's certificate", as the laboratory tells it to you`;

/** A ledger's key says nothing of pages, since anyone can copy its entries. Any other pin was meant for them. */
const pinsCertificate = ({ pins, keys }: Audit) => pins.some((pin) => !keys.has(pin));

async function pdfInEvidence(
  audit: Audit,
  name: string,
  evidence: Evidence,
  { issue, number, runs, signature }: Document,
  witness: Witness,
): Promise<void> {
  const { chain } = evidence;
  await checkRevisions(audit, evidence, sealsOf(chain, runs.map(idOf)), witness);
  checkRemarks(audit, evidence, { runs, campaign: issue?.campaign });
  if (issue) tellLaterRemarks(audit, evidence, issue);
  const signer = signature?.fingerprint ?? '';
  const entered = issue !== undefined || signersIn(chain).includes(signer);
  audit.pagesPinned = audit.pins.includes(signer) || (audit.pinned && entered);
  // A key that lies in the data folder is no answer to someone who pinned the laboratory's certificate.
  const asked = audit.vouched.size > 0 || (!evidence.signers && pinsCertificate(audit));
  if (asked && !audit.pagesPinned)
    audit.problem('key', name, 'is signed with a key that is not pinned, and that the ledger does not name');
  else if ((audit.pinned || !evidence.signers) && !audit.pagesPinned)
    audit.notProved.add(`${WHO_MADE_IT} The ledger does not name the key that signed them, so ${PDF_PIN}.`);
  if (issue)
    audit.facts.add(
      `Ledger entry ${issue.sequence} issued this very file as ${issue.certificate}, ${whenAndWho(issue)}.`,
    );
  else if (number !== undefined) return;
  const withdrawals = issue
    ? certificateWithdrawals(evidence, issue)
    : runs.flatMap((name) => runWithdrawals(evidence, name));
  for (const withdrawal of withdrawals) audit.withdrawn.add(withdrawal);
  if (issue) doubtLaterRuns(audit, evidence, issue);
  const held = runs.filter((name) => chain.seals.has(name));
  if (held.length > 0)
    audit.facts.add(
      `Its data is in the ${'contents' in evidence ? 'bundle' : 'archive'}, under runs/: ${held.join(', ')}.`,
    );
}

async function pdfAlone(audit: Audit, name: string, document: Document, witness: Witness): Promise<void> {
  const { signature, number, cited, runs, attached, citedFiles = [] } = document;
  if (citedFiles.some((file) => isSamplesFile(file.name))) {
    audit.notProved.add(
      `That its result follows from its samples, which were too large to attach. Check it against the archive, or with --bundle and the laboratory's export of ${runs[0]}.`,
    );
    await witness(runs[0], undefined);
  } else if (attached) {
    audit.checked.revisions++;
    await witness(runs[0], recompute(audit, runs[0], attached.files, attached.manifest));
  } else if (cited)
    audit.notProved.add('That its results follow from the samples, which only the archive or a bundle has.');
  audit.pagesPinned = audit.pins.includes(signature?.fingerprint ?? '');
  if (!audit.pagesPinned) {
    if (pinsCertificate(audit)) audit.problem('key', name, 'is not signed with a pinned key');
    audit.notProved.add(`${WHO_MADE_IT} Check it against the archive or with --bundle, or ${PDF_PIN}.`);
  }
  if (number !== undefined) audit.notProved.add(`That the ledger issued it as ${number}, which is what it says.`);
  if (cited) audit.notProved.add('That it has not been replaced or voided since: no archive was consulted.');
}

async function evidenceFor(audit: Audit, pdf: Buffer, site: Site, { bundle, alone }: VerifyOptions) {
  if (bundle !== undefined) {
    const given = isFile(bundle) ? readGiven(bundle) : undefined;
    if (given?.kind !== 'bundle') throw new InputError(`--bundle ${quote(bundle)} is not a zip file from "export"`);
    return bundleEvidence(audit, given);
  }
  if (alone || !hasArchive(site.data)) return undefined;
  // The ledger has nothing to say of a file's draft that a pinned key signed.
  if (keysVouchedBy(() => pdf, audit.pins)?.length === 0) return undefined;
  audit.standing = 'in-force';
  audit.notProved.add(CUT_OFF);
  const evidence = await openArchive(audit, site);
  // An older ledger would not know of what has withdrawn it.
  const { index, chain } = evidence;
  reportUnknown(audit, evidence, 'runs/');
  if (index && index.through > chain.last) checkIndex(audit, site.data, chain, index);
  return evidence;
}

async function pdf(
  audit: Audit,
  { name, path }: Given,
  site: Site,
  options: VerifyOptions,
  witness: Witness,
): Promise<void> {
  const bytes = readFileSync(path);
  audit.vouchers.push(() => bytes);
  const evidence = await evidenceFor(audit, bytes, site, options);
  const document = checkPdf(audit, name, bytes, evidence);
  if (!document) return;
  const { signature, number, issue, cited } = document;
  if (signature?.valid) audit.facts.add(`The PDF is signed by ${signature.subject}, ${signature.fingerprint}.`);
  if (number === undefined && !issue) {
    audit.facts.add('It is not an issued certificate: nobody has authorised it.');
    audit.standing = 'draft';
  }
  if (!cited)
    audit.notProved.add('That its result follows from its data: it belongs to no sealed run, and holds no bench file.');
  if (evidence && 'contents' in evidence) {
    const absent = document.runs.filter((run) => !evidence.contents.runs.includes(idOf(run)));
    if (absent.length > 0)
      return audit.problem(
        'bundle',
        name,
        `reports ${absent.join(', ')}, which the bundle lacks; ask for one that has it`,
      );
  }
  await (evidence ? pdfInEvidence(audit, name, evidence, document, witness) : pdfAlone(audit, name, document, witness));
  checkCitedFiles(audit, name, document.runs[0], document.citedFiles ?? [], evidence);
}

/** Verifies a run, a PDF, a bundle or, with no target, the whole archive. It writes nothing, and damage never makes it throw. */
export async function verify(site: Site, target?: string, options: VerifyOptions = {}): Promise<Verification> {
  const audit = new Audit(pinsOf(options.pins, site));
  const witness = witnessOf(audit, options.influx ? site.influx && new InfluxReader(site.influx) : undefined);
  const given = target !== undefined && isFile(target) ? readGiven(target) : undefined;
  if (options.bundle !== undefined && (given?.kind !== 'pdf' || options.alone))
    throw new InputError('--bundle needs the path of a PDF to check against it, and does not go with --alone');
  if (options.inForce && target === undefined)
    throw new InputError('--in-force needs a run, a PDF or a bundle: a whole archive also keeps what no longer stands');

  if (target !== undefined && given) {
    await (given.kind === 'pdf' ? pdf(audit, given, site, options, witness) : bundle(audit, given, witness));
    return audit.conclude(given.kind, target, options.inForce);
  }

  const [run, test] = [parseRunName(target ?? ''), parseTestId(target ?? '')];
  if (target !== undefined && !run && !test) {
    throw new InputError(
      `${quote(target)} is neither a file nor a run such as R00001; name an archive's folder with --data`,
    );
  }
  if (!hasArchive(site.data)) throw new InputError(`there is no archive in ${site.data}; check --data`);
  if (test) {
    await longTest(audit, site, test, witness);
    return audit.conclude('run', test, options.inForce);
  }
  if (!run) {
    await wholeArchive(audit, site, witness);
    return audit.conclude('archive', site.data);
  }
  await oneRun(audit, site, run.id, run.name === run.id ? undefined : run.name, witness);
  return audit.conclude('run', run.name, options.inForce);
}
