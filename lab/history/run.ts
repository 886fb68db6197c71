import { join } from 'node:path';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { certificateRecord, runRecord } from './list.js';
import type { RunDescription } from './records.js';

export function describeRun(archive: Archive, run: SealedRun): RunDescription {
  const folder = archive.folderOf(run);
  const { imported, software, sha256 } = folder.manifest;
  const ledger = archive.search.entriesOf(run.id).flatMap((sequence) => {
    const entry = archive.ledger.get(sequence);
    return (entry && bodyOf(entry)) ?? [];
  });
  const revisions = ledger
    .filter((entry) => entry.action === 'seal')
    .map(({ run: name, at, by, reason = null }) => {
      return { name, sealed_at: at, by, reason, verdict: archive.get(name)?.verdict ?? null };
    });
  return {
    ...runRecord(run),
    ...folder.result(),
    superseded_by: run.supersededBy,
    imported_from: imported ?? null,
    software,
    manifest_sha256: run.manifestSha256,
    details: folder.details(),
    revisions,
    certificates: archive.search
      .certificatesOn([run.id])
      .map((issued) => ({ ...certificateRecord(issued), path: join(archive.data, issued.file) })),
    ledger,
    folder: folder.path,
    files: ['manifest.json', ...Object.keys(sha256)],
  };
}
