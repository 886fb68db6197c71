import { changesBetween } from '../../analysis/history/changes.js';
import { idOf, type Remarked } from '../../archive/ledger/history.js';
import { keyFingerprint } from '../../archive/ledger/key.js';
import { bodyOf, hashOf, type SignedEntry } from '../../archive/ledger/ledger.js';
import type { Archive, IssuedCertificate, SealedRun } from '../../archive/runs/runs.js';
import { InputError, quote } from '../../core/errors.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { renderCertificate } from '../../reports/certificate.js';
import type { Attachment, Change, DocumentOptions, Provenance, Rendered } from '../../reports/document.js';
import { DEMO_OPERATOR } from '../../reports/wording/demo.js';
import { campaignReport } from '../campaign/report.js';
import { openRun } from '../history/sealed-run.js';
import { SOFTWARE } from '../package.js';
import { printedRemark } from '../remarks/read.js';
import { jsonAttachment } from './options.js';
import { filesForCertificate } from './run-files.js';

/** Something in the archive that can be drafted or issued: a run's certificate, or the report of a campaign or a long test. */
export interface Subject {
  /** What a draft is called. */
  readonly name: string;
  readonly campaign?: string;
  /** The id of a long test. */
  readonly test?: string;
  readonly runs: readonly SealedRun[];
  /** The photographs and remarks that it shows. */
  readonly remarks: readonly Remarked[];
  /** All that have been issued for it, or for its earlier revisions. */
  certificates(): IssuedCertificate[];
  /** Throws unless it may be issued now, as it was read. */
  checkIssuable(): void;
  /** Whether an issued document still reports all there is: the same revisions, and nothing voided or noted since. */
  isUpToDate(issued: IssuedCertificate): boolean;
  changesSince(earlier: IssuedCertificate, options: DocumentOptions): Change[];
  /** `head` is the ledger entry that the document cites as the last. */
  render(options: DocumentOptions, head: SignedEntry): Promise<Rendered>;
}

const markOf = (entry: SignedEntry) => ({ sequence: entry.sequence, hash: hashOf(entry) });

export function provenanceOf(head: SignedEntry, entry?: SignedEntry): Provenance {
  const ledger = {
    entry: entry && markOf(entry),
    head: markOf(head),
    keyFingerprint: keyFingerprint(bodyOf(head)?.key ?? ''),
  };
  return { software: SOFTWARE, ledger };
}

/** What a document on several runs says of those that benchcert did not record. */
export function originsOf(archive: Archive, runs: readonly SealedRun[]): Pick<Provenance, 'importedRuns'> {
  const origins = runs.flatMap((run) => {
    const imported = run.imported && archive.folderOf(run).manifest.imported;
    return imported ? [[run.name, imported] as const] : [];
  });
  return { importedRuns: new Map(origins) };
}

/** The signed entries that a document cites, so that it can be checked against any copy of the ledger. */
export function ledgerAttachment(entries: readonly (SignedEntry | undefined)[]): Attachment {
  const cited = new Map(entries.flatMap((entry) => (entry ? [[entry.sequence, entry] as const] : [])));
  return jsonAttachment('ledger.json', { version: 1, entries: [...cited.values()] });
}

/** A document must show all that the ledger had before it. */
export function checkNoneAdded(archive: Archive, { name, runs, campaign, remarks }: Subject): void {
  const now = archive.history().remarksFor({ runs: runs.map(({ id }) => id), campaign });
  if (now.length > remarks.length)
    throw new InputError(`a photograph or a remark has just been added to ${quote(name)}; check it, and issue again`);
}

export const entriesOf = ({ ledger }: Archive, remarks: readonly Remarked[]) =>
  remarks.map(({ sequence }) => ledger.get(sequence));

export function runSubject(archive: Archive, run: SealedRun, opened = openRun(archive, run)): Subject {
  const entry = archive.ledger.get(run.position);
  const { imported } = archive.folderOf(run).manifest;
  const remarks = archive.history().remarksOn(run.id);
  return {
    name: run.name,
    runs: [run],
    remarks,
    certificates: () => archive.certificatesOf(run),
    checkIssuable() {
      const history = archive.history();
      const [latest, voided] = [history.seal(run.id)?.run, history.voidOf(run.id)];
      if (latest !== run.name) throw new InputError(`${run.name} is superseded by ${latest}; issue that one`);
      if (voided) throw new InputError(`${run.id} is void (${voided.reason}), so it cannot be issued`);
      checkNoneAdded(archive, this);
    },
    isUpToDate: ({ runs }) => runs[0] === run.name,
    changesSince({ runs: [name] }, { display = DEFAULT_DISPLAY }) {
      const earlier = archive.get(name);
      return earlier ? changesBetween(openRun(archive, earlier), opened, display) : [];
    },
    render(options, head) {
      const { attachments, cited } = filesForCertificate(archive.folderOf(run));
      return renderCertificate({
        ...options,
        demo: options.demo || run.operator === DEMO_OPERATOR,
        result: opened.result,
        details: opened.details,
        plots: opened.plots(),
        remarks: remarks.map((remark) => printedRemark(archive.data, remark)),
        supersededBy: run.supersededBy ?? undefined,
        voided: run.voided ?? undefined,
        provenance: { ...provenanceOf(head, entry), data: run.name, sha256: run.manifestSha256, imported, cited },
        attachments: [...attachments, ledgerAttachment([entry, ...entriesOf(archive, remarks), head])],
      });
    },
  };
}

/** The revisions that a report no longer has, and those that it has gained. */
export function changedRuns(before: readonly string[], now: readonly string[]): Change[] {
  const [from, to] = [before.filter((name) => !now.includes(name)), now.filter((name) => !before.includes(name))];
  return from.length + to.length > 0
    ? [{ what: 'runs', from: from.join(', ') || null, to: to.join(', ') || null }]
    : [];
}

export function campaignSubject(archive: Archive, campaign: string): Subject {
  const readAt = archive.ledger.head()?.sequence ?? 0;
  const report = campaignReport(archive, campaign);
  const names = report.runs.map(({ name }) => name);
  const remarks = archive.history().remarksFor({ runs: names, campaign });
  return {
    name: campaign,
    remarks,
    campaign,
    runs: report.runs,
    certificates: () => archive.certificatesOf({ campaign }),
    checkIssuable() {
      const [late] = archive.history().changesTo(campaign, readAt);
      const what =
        late?.action === 'seal' && !late.replaces
          ? `${idOf(late.run)} has just joined`
          : 'something has just changed in';
      if (late) throw new InputError(`${what} ${quote(campaign)}; check it, and issue again`);
      checkNoneAdded(archive, this);
    },
    isUpToDate(issued) {
      const history = archive.history();
      return history.changesTo(campaign, issued.sequence).length + history.leftOutOf(issued).length === 0;
    },
    changesSince: ({ runs }) => changedRuns(runs, names),
    render: (options, head) =>
      report.render({
        ...options,
        demo: options.demo || report.runs.every(({ operator }) => operator === DEMO_OPERATOR),
        provenance: { ...provenanceOf(head), ...originsOf(archive, report.runs) },
        remarks: remarks.map((remark) => printedRemark(archive.data, remark, archive.history().runOf(remark))),
        attachments: [ledgerAttachment([...entriesOf(archive, remarks), head])],
      }),
  };
}
