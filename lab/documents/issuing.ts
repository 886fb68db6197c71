import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { RunData } from '../../archive/runs/folder.js';
import type { Archive, IssuedCertificate } from '../../archive/runs/runs.js';
import { isHeld, sha256, writeAtomically } from '../../archive/storage/durable-files.js';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { portableName } from '../../core/file-names.js';
import { during } from '../../core/progress.js';
import type { Signatory } from '../../core/site/laboratory.js';
import { certificateNumber } from '../../core/site/laboratory-schema.js';
import type { Site } from '../../core/site/site.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import type { DocumentOptions, Rendered } from '../../reports/document.js';
import { openRun } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { campaignSubject, runSubject, type Subject } from './documents.js';
import { documentOptionsFor } from './options.js';
import type { DocumentFormat } from './terms.js';

const MAX_REASON_LENGTH = 2000;

const formatOf = ({ display = DEFAULT_DISPLAY, paper = 'A4' }: DocumentOptions): string =>
  `${display.language} ${display.units} ${paper}`;

/** The format that was asked for in any part, completed from `options`. Undefined where any will do. */
export const formatAsked = ({ lang, units, paper }: DocumentFormat, options: DocumentOptions): string | undefined =>
  (lang ?? units ?? paper) ? formatOf(options) : undefined;

/** Users' text as a file's name. Where characters had to go, a hash keeps different texts apart. */
export function fileNameFor(text: string): string {
  const plain = text
    .replace(/[^A-Za-z0-9._-]+/g, '-')
    .replace(/^[.-]+/, '')
    .slice(0, 80);
  const kept = plain === text && portableName(`${text}.pdf`) === `${text}.pdf`;
  return kept ? `${text}.pdf` : portableName(`${plain}-${sha256(text).slice(0, 6)}.pdf`);
}

/** Its date is that of its latest run or remark, so that the same runs and options always give the same content. */
export async function renderDraft(archive: Archive, subject: Subject, options: DocumentOptions): Promise<Rendered> {
  const entries = [...subject.runs.map(({ position }) => position), ...subject.remarks.map(({ sequence }) => sequence)];
  const head = subject.runs.length > 0 ? archive.ledger.get(Math.max(...entries)) : undefined;
  if (!head) throw new InputError(`${quote(subject.name)} has no run in the ledger yet, so there is nothing to report`);
  const draft = { ...options, number: subject.name, issuedAt: new Date(bodyOf(head)?.at ?? 0) };
  return during(`drafting ${subject.name}`, () => subject.render(draft, head));
}

/** Writes a draft into the data folder, replacing any earlier one, and gives its path. */
export async function saveDraft(
  archive: Archive,
  subject: Subject,
  options: DocumentOptions,
  notify?: Notify,
  suffix = '',
): Promise<string> {
  const { pdf, warnings } = await renderDraft(archive, subject, options);
  const name = fileNameFor(`${subject.campaign === undefined ? '' : 'campaign-'}${subject.name}${suffix}`);
  const path = join(archive.data, 'certificates', name);
  await writeAtomically(path, pdf);
  for (const warning of warnings) notify?.(`${subject.name}: ${warning}`);
  return path;
}

export async function draftCampaignReport(
  site: Site,
  archive: Archive,
  name: string,
  notify?: Notify,
): Promise<string> {
  return saveDraft(
    archive,
    campaignSubject(archive, name),
    await documentOptionsFor(site, {}, { keepKey: true }),
    notify,
  );
}

/** To draw it again would read every part, for each part that is revised. */
function dropDraftOfWhole(archive: Archive, part: string, notify?: Notify): void {
  const test = archive.history().seal(part)?.part?.test;
  const path = test && join(archive.data, 'certificates', fileNameFor(test));
  if (!path || !existsSync(path)) return;
  try {
    rmSync(path);
  } catch (error) {
    if (!isHeld(error)) throw error;
  }
  notify?.(`the draft of ${test} is OUT OF DATE; draw it again with "benchcert report ${test}"`);
}

/** Draws a run's stored draft again, so that one which is superseded or void does not go on looking current. */
export async function redraft(
  site: Site,
  archive: Archive,
  name: string,
  notify?: Notify,
  atHand?: RunData,
): Promise<void> {
  const run = archive.get(name);
  dropDraftOfWhole(archive, name, notify);
  if (!run || !existsSync(join(archive.data, 'certificates', fileNameFor(run.name)))) return;
  try {
    await saveDraft(
      archive,
      runSubject(archive, run, openRun(archive, run, atHand)),
      await documentOptionsFor(site, {}, { keepKey: true }),
      notify,
    );
  } catch (error) {
    // On Windows a PDF reader holds its file. The act is in the ledger already, so the rest of it must go on.
    if (!isHeld(error)) throw error;
    notify?.(
      `the draft of ${run.name} is OUT OF DATE; draw it again with "benchcert report ${run.name}": ${messageOf(error)}`,
    );
  }
}

/** Where the site config lists signatories, nobody else may authorise. */
export function signatoryNamed(signatories: readonly Signatory[], name: string): Signatory {
  const wanted = name.trim();
  if (wanted === '' || wanted.length > 200)
    throw new InputError("give the authorising person's name, in 1 to 200 characters");
  if (signatories.length === 0) return { name: wanted };
  const listed = signatories.find((one) => one.name.localeCompare(wanted, 'en', { sensitivity: 'base' }) === 0);
  if (listed) return listed;
  throw new InputError(
    `${quote(wanted)} is not a signatory; the site config lists ${signatories.map((one) => one.name).join(', ')}`,
  );
}

export function checkedReason(reason: string): string {
  if (reason.trim() !== '' && reason.length <= MAX_REASON_LENGTH) return reason.trim();
  throw new InputError(`--reason takes 1 to ${MAX_REASON_LENGTH} characters`);
}

export const inForce = (subject: Subject): IssuedCertificate[] =>
  subject.certificates().filter(({ replacedBy, voided }) => replacedBy === null && voided === null);

/** The document that stands for a subject now, in `format` or else in any. */
export function issuedFor(subject: Subject, format?: string): IssuedCertificate | undefined {
  if (subject.campaign === undefined && subject.runs[0].supersededBy !== null) return undefined;
  return inForce(subject).findLast((one) => subject.isUpToDate(one) && one.format === (format ?? one.format));
}

export interface IssueRequest {
  readonly by: Signatory;
  /** Needed where it takes the place of one that was issued before. */
  readonly reason?: string;
  readonly options: DocumentOptions;
}

/**
 * Numbers, signs, stores and enters a document in one step. It replaces those in force that are out of date, or
 * that are in the same language, units and paper; the same runs in another language get a certificate of their own.
 */
export async function issue(
  site: Site,
  archive: Archive,
  subject: Subject,
  request: IssueRequest,
  notify?: Notify,
): Promise<IssuedCertificate> {
  const { by, reason, options } = request;
  const format = formatOf(options);
  for (;;) {
    const head = archive.ledger.head();
    if (!head || subject.runs.length === 0)
      throw new InputError(`${quote(subject.name)} has no run yet, so there is nothing to issue`);
    const serial = archive.nextSerial();
    subject.checkIssuable();
    const standing = inForce(subject);
    const replaced = standing.filter((old) => old.format === format || !subject.isUpToDate(old));
    const replaces = replaced.map(({ certificate }) => certificate);
    if (replaced.length > 0 && reason === undefined) {
      throw new InputError(
        `${subject.name} was issued as ${replaces.join(', ')}; to replace that, say why with --reason`,
      );
    }
    const at = new Date();
    const number = certificateNumber(site.documents.numbering, serial, at);
    const amends = replaced[0] && {
      number: replaces.join(', '),
      reason: reason ?? '',
      changes: subject.changesSince(replaced[0], options),
    };
    const { pdf, warnings } = await during(`issuing ${number}`, () =>
      subject.render({ ...options, number, issuedAt: at, authorisedBy: by, amends }, head),
    );
    const issuing = {
      action: amends ? 'amend' : 'issue',
      certificate: number,
      serial,
      file: `certificates/issued/${fileNameFor(number)}`,
      runs: subject.runs.map(({ name }) => name),
      campaign: subject.campaign,
      test: subject.test,
      format,
      signer: options.signer?.fingerprint,
      replaces,
      reason: amends?.reason,
    } as const;
    const before = JSON.stringify(standing);
    const confirm = () => {
      subject.checkIssuable();
      if (JSON.stringify(inForce(subject)) !== before) {
        throw new InputError(
          `a document on ${quote(subject.name)} has just been issued or voided; check it, and issue again`,
        );
      }
    };
    // Someone else may have taken the number while this one was being drawn.
    if (!archive.issue(pdf, issuing, { by: by.name, at, confirm })) continue;
    for (const warning of warnings) notify?.(`${number}: ${warning}`);
    return archive.certificate(number) as IssuedCertificate;
  }
}

/** `issue`, from the name and the reason as a person typed them. */
export function issueBy(
  site: Site,
  archive: Archive,
  subject: Subject,
  request: Omit<IssueRequest, 'by'> & { readonly name: string },
  notify?: Notify,
): Promise<IssuedCertificate> {
  const by = signatoryNamed(site.documents.signatories, request.name);
  // A revision already says why it was made.
  const revised =
    (subject.campaign ?? subject.test) === undefined && inForce(subject).every((old) => !subject.isUpToDate(old));
  const given = request.reason ?? (revised ? archive.folderOf(subject.runs[0]).manifest.reason : undefined);
  const reason = given === undefined ? undefined : checkedReason(given);
  return issue(site, archive, subject, { by, reason, options: request.options }, notify);
}
