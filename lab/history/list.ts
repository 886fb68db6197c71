import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { idOf } from '../../archive/ledger/history.js';
import { Archive, type IssuedCertificate, type RunFilter, type SealedRun } from '../../archive/runs/runs.js';
import type { SensorHistory } from '../../archive/runs/search.js';
import { quote } from '../../core/errors.js';
import { didYouMean } from '../../core/near-name.js';
import { isoTime } from '../../core/time.js';
import type { CertificateRecord, ListedRun, RunList, RunRecord } from './records.js';

// Listing runs must start quickly, so nothing here may import the analysis or the reports.

/** Where there is no archive, `work` gets none, and none is made. */
export function withArchiveIfAny<T>(data: string, work: (archive: Archive | undefined) => T): T {
  const archive = ['runs', 'ledger.db'].some((name) => existsSync(join(data, name))) ? Archive.open(data) : undefined;
  try {
    return work(archive);
  } finally {
    archive?.close();
  }
}

export function runRecord(run: SealedRun): RunRecord {
  const { id, revision, name, bench, procedure, verdict, specimen, operator, campaign, simulated, imported } = run;
  return {
    id,
    revision,
    name,
    bench,
    procedure,
    verdict,
    specimen,
    operator,
    campaign,
    simulated,
    imported,
    started_at: isoTime(run.startUs),
    ended_at: isoTime(run.endUs),
    sealed_at: run.sealedAt,
    voided: run.voided,
  };
}

export function certificateRecord(issued: IssuedCertificate): CertificateRecord {
  const { certificate, campaign = null, runs, at, by, format, file, replacedBy, voided } = issued;
  const state = voided !== null ? 'void' : replacedBy ? 'replaced' : 'in-force';
  return {
    number: certificate,
    state,
    campaign,
    runs,
    issued_at: at,
    by,
    format,
    file,
    replaced_by: replacedBy,
    voided,
  };
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** The first few names of what may be thousands. */
export const someOf = (names: readonly string[], most = 10): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');

/** A sentence for each name in a filter that no run has, and that is nearly one that some run has. */
export function misspeltFilters({ search }: Archive, filter: RunFilter): string[] {
  return (['bench', 'procedure', 'campaign', 'specimen', 'operator'] as const).flatMap((field) => {
    const name = filter[field];
    if (name === undefined || search.runs({ [field]: name, limit: 1 }).length > 0) return [];
    const hint = didYouMean(name, search.names(field));
    return hint ? `No run has the ${field} ${quote(name)}. ${hint.trim()}` : [];
  });
}

/** Why runs may be missing from an answer. */
export function omissions(archive: Archive, filter: RunFilter): string[] {
  const { search } = archive;
  const [undated, unreadable] = [search.undated(filter), search.unreadable()];
  return [
    ...misspeltFilters(archive, filter),
    ...(undated > 0 ? [`Left out by --from and --to, for want of a date: ${counted(undated, 'run')}.`] : []),
    ...(unreadable.length > 0
      ? [`Could not be read, so left out: ${someOf(unreadable)}. Run "benchcert verify".`]
      : []),
  ];
}

function calibrationNote({ sensor, calibrations }: SensorHistory): string {
  const last = calibrations.at(-1);
  if (!last) return `${sensor}: no run names a calibration, so all its runs count.`;
  const earlier = calibrations.slice(0, -1).map(({ certificate, date }) => `${certificate} of ${date}`);
  return (
    `${sensor}: the last calibration that a run names is ${last.certificate} of ${last.date}.` +
    (earlier.length > 0 ? ` For an earlier one, give it as --sensor: ${earlier.join(', ')}.` : '')
  );
}

export function listRuns(archive: Archive | undefined, filter: RunFilter): RunList {
  if (!archive) return { runs: [], certificates: [], notes: [] };
  const found = archive.find(filter);
  const certificates = archive.search.certificatesOn(found.map(({ id }) => id)).map(certificateRecord);
  const byRun = new Map(found.map(({ id }) => [id, [] as ListedRun['certificates'][number][]]));
  for (const { number, state, campaign, runs } of certificates) {
    for (const run of runs) byRun.get(idOf(run))?.push({ number, state, campaign });
  }
  const when = ({ startUs, sealedAt }: SealedRun) => startUs ?? Date.parse(sealedAt) * 1000;
  const runs = found
    .sort((a, b) => when(a) - when(b))
    .map((run) => Object.assign(runRecord(run), { certificates: byRun.get(run.id) ?? [] }));

  const sensors = filter.sensor === undefined ? [] : archive.search.sensors(filter.sensor);
  const notes = [
    ...(filter.sensor !== undefined && sensors.length === 0
      ? ['No run names this sensor; give its serial number, channel or calibration certificate as in the bench file.']
      : []),
    ...(filter.sinceCalibration ? sensors.map(calibrationNote) : []),
    ...(runs.length === filter.limit ? ['There may be earlier runs beyond --limit.'] : []),
    ...omissions(archive, filter),
  ];
  return { runs, certificates, notes };
}
