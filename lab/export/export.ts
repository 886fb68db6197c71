import { BUNDLE_FILES, ledgerFiles, packBundle } from '../../archive/bundle/bundle.js';
import { bundleReadme } from '../../archive/bundle/readme.js';
import { Campaigns } from '../../archive/campaigns.js';
import type { EntryBody } from '../../archive/ledger/entry.js';
import { idOf } from '../../archive/ledger/history.js';
import { heldKey, keyFingerprint, type LedgerKey, ledgerKeyPath } from '../../archive/ledger/key.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import { filesOfRemark, photoFileOf, readRemarkFile } from '../../archive/remark-files.js';
import type { Archive, RunFilter, SealedRun } from '../../archive/runs/runs.js';
import type { Pieces } from '../../archive/storage/pieces.js';
import { csvOf } from '../../core/csv.js';
import { InputError } from '../../core/errors.js';
import { parseTestId } from '../../core/parts/part.js';
import { inTurn } from '../../core/progress.js';
import { SHEETS } from '../../ingest/files/exported.js';
import { openCampaign } from '../campaign/progress.js';
import { issuedPdf } from '../documents/deliver.js';
import { misspeltFilters } from '../history/list.js';
import { findRun, openRun } from '../history/sealed-run.js';
import { SOFTWARE } from '../package.js';
import { findParts } from '../parts/long-test.js';
import { remarkOf } from '../remarks/read.js';
import { metricRows, type Rows, sampleRows } from './tables.js';
import { workbookOf } from './workbook.js';

export interface Selection {
  readonly runs: readonly SealedRun[];
  /** Set where a whole campaign is meant, with its plan, notes and reports. */
  readonly campaign?: string;
}

/** Named runs, all the parts of a named long test, or those that a filter finds. */
export function selectRuns(archive: Archive, names: readonly string[], filter: RunFilter): Selection {
  const filters = Object.keys(filter).length;
  if (names.length > 0 === filters > 0) throw new InputError('give either runs, or --campaign NAME or other filters');
  if (names.length > 0) {
    const runs = names.flatMap((name) => {
      const test = parseTestId(name);
      return test ? findParts(archive, test).map((seal) => archive.runAt(seal)) : findRun(archive, name);
    });
    return { runs: [...new Map(runs.map((run) => [run.name, run])).values()] };
  }
  const campaign = filters === 1 ? filter.campaign : undefined;
  const runs =
    campaign === undefined
      ? archive.find(filter).map(({ id }) => findRun(archive, id))
      : openCampaign(archive, campaign).sealed.filter(({ supersededBy }) => supersededBy === null);
  if (runs.length === 0) {
    const refusal = `no run in ${archive.data} matches; "runs" shows those there are`;
    throw new InputError([refusal, ...misspeltFilters(archive, filter)].join('\n'));
  }
  return { runs, campaign };
}

function samplesOf(archive: Archive, run: SealedRun): () => Rows {
  const [data, { bench }] = [archive.folderOf(run).data(), openRun(archive, run)];
  return () => sampleRows(data, bench);
}

function metricsOf(archive: Archive, runs: readonly SealedRun[]): () => Rows {
  const results = runs.map((run) => ({ run, result: archive.folderOf(run).result() }));
  return () => metricRows(results);
}

export const exportSamples = (archive: Archive, run: SealedRun): Iterable<string> => csvOf(samplesOf(archive, run)());

export const exportMetrics = (archive: Archive, runs: readonly SealedRun[]): Iterable<string> =>
  csvOf(metricsOf(archive, runs)());

/** An .xlsx file with the metrics of `runs`, and then the samples of `sampled`. */
export const exportWorkbook = (
  archive: Archive,
  runs: readonly SealedRun[],
  sampled?: SealedRun,
): Iterable<Uint8Array> =>
  workbookOf([
    { name: SHEETS.metrics, rows: metricsOf(archive, runs) },
    ...(sampled ? [{ name: SHEETS.samples, rows: samplesOf(archive, sampled) }] : []),
  ]);

function* bytesOf(chunks: Iterable<string>): Pieces {
  for (const chunk of chunks) yield Buffer.from(chunk);
}

const json = (value: unknown) => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);

/** A key made now would vouch for nothing. */
function signingKey({ data }: Archive, last: EntryBody | undefined): LedgerKey {
  const key = heldKey(data, last?.key ?? '');
  if (typeof key !== 'string') return key;
  throw new InputError(`a bundle is signed with the ledger's key, and ${ledgerKeyPath(data)} is ${key}; restore it`);
}

/**
 * One zip with every revision and certificate of the runs, made as it is gone through, while the archive is open.
 * Evidence that has changed since it was sealed is refused, by then in the middle of the zip.
 */
export function exportBundle(archive: Archive, { runs, campaign }: Selection): { zip: Pieces; ids: string[] } {
  archive.checkLedger();
  const entries = archive.ledger.after(0);
  const bodies = entries.flatMap((entry) => bodyOf(entry) ?? []);
  const key = signingKey(archive, bodies.at(-1));
  const issued = bodies.flatMap((body) => (body.action === 'issue' || body.action === 'amend' ? body : []));
  const reports = issued.filter((body) => campaign !== undefined && body.campaign === campaign);
  // The runs that have left a campaign are still in its log.
  const logged = campaign === undefined ? runs : openCampaign(archive, campaign).sealed;
  const ids = new Set(logged.map(({ id }) => id));
  const certificates = issued.filter(
    (body) => body.campaign === undefined && body.runs.every((run) => ids.has(idOf(run))),
  );
  const seals = bodies.flatMap((body) => (body.action === 'seal' && ids.has(idOf(body.run)) ? body : []));
  const planned = bodies.find(
    (body) => (body.action === 'plan' || body.action === 'note') && body.campaign === campaign,
  );
  if (seals.length === 0) throw new InputError('the ledger lacks these runs; "verify" says what is wrong');
  const history = archive.history();
  const remarks = history.remarksFor({ runs: [...ids], campaign });
  const first = remarks.reduce(
    (least, { sequence }) => Math.min(least, sequence),
    Math.min(seals[0].sequence, planned?.sequence ?? Infinity),
  );
  const latest = [...ids].map((id) => findRun(archive, id));

  function* files(): Generator<readonly [string, Uint8Array | Pieces]> {
    const described = latest.map(({ name, bench, verdict, simulated, voided }) =>
      [name, bench, verdict, ...(simulated ? ['simulated'] : []), ...(voided === null ? [] : ['VOID'])].join(', '),
    );
    yield ['README.txt', Buffer.from(bundleReadme(described, keyFingerprint(key.public)))];
    // Unbroken up to the head, or it could not show that no later entry voids a run.
    yield* ledgerFiles(entries, first);
    for (const { run, manifest_sha256 } of seals) {
      const folder = archive.folderOf({ name: run, manifestSha256: manifest_sha256 });
      for (const name of folder.names) yield [`runs/${run}/${name}`, folder.pieces(name)];
    }
    for (const body of [...certificates, ...reports]) {
      yield [body.file, issuedPdf(archive, { ...body, replacedBy: null, voided: null })];
    }
    for (const file of new Map(remarks.flatMap(filesOfRemark).map((one) => [one.path, one])).values()) {
      const content = readRemarkFile(archive.data, file);
      if (!content)
        throw new InputError(`${file.path} is missing from ${archive.data}, or has changed; restore it from a backup`);
      yield [file.path, content];
    }
    const listed = remarks.map((entry) => ({
      run: history.runOf(entry) ?? null,
      ...remarkOf(archive.data, entry),
      file: photoFileOf(entry)?.path ?? null,
    }));
    if (listed.length > 0) yield ['remarks.json', json({ version: 1, remarks: listed })];
    for (const run of inTurn(latest, ({ name }) => name))
      yield [`samples/${run.name}.csv`, bytesOf(exportSamples(archive, run))];
    yield ['metrics.csv', bytesOf(exportMetrics(archive, latest))];
    if (campaign === undefined) return;
    const all = Campaigns.using(archive.data, (campaigns) => campaigns.records());
    const plans = all.plans.filter((plan) => plan.campaign === campaign);
    const notes = all.notes.filter((note) => note.campaign === campaign);
    yield [BUNDLE_FILES.campaign, json({ plans, notes })];
    yield ['campaign/notes.json', json(notes.map(({ note }) => JSON.parse(note)))];
    for (const { text } of plans.slice(-1)) yield ['campaign/plan.yaml', Buffer.from(text)];
  }
  const about = { exported_at: new Date().toISOString(), software: SOFTWARE, runs: [...ids], campaign };
  return { zip: packBundle(files(), about, key), ids: [...ids] };
}
