import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { analyse, plotsOf } from '../analysis/index.js';
import { parseBench } from '../analysis/rigs/index.js';
import { writeAtomically } from '../archive/durable-files.js';
import type { Archive, SealedRun } from '../archive/runs.js';
import type { Result } from '../core/result.js';
import type { Log } from '../ingest/protocol/link.js';
import type { RunToFinish } from '../ingest/recorder/recorder.js';
import { renderCertificate } from '../reports/certificate.js';
import { VERSION } from './package.js';

const SOFTWARE = `benchcert ${VERSION}`;

export interface FinishedRun {
  readonly run: SealedRun;
  readonly result: Result;
  /** The PDF's path. */
  readonly certificate: string;
}

export interface Destination {
  readonly archive: Archive;
  readonly data: string;
  readonly log: Log;
}

async function seal(archive: Archive, { key, bench, details, recording }: RunToFinish) {
  const result = analyse(recording, bench, { procedure: details.procedure, settings: details.settings });
  const run = await archive.seal({ key, software: SOFTWARE, benchText: bench.text, details, recording, result });
  return { run, bench, details, recording, result };
}

/** After a crash the certificate must show what was sealed, although the bench file may have changed since. */
function reopen(archive: Archive, run: SealedRun) {
  const folder = archive.folderOf(run);
  const bench = parseBench(folder.benchText(), folder.path);
  return { run, bench, details: folder.details(), recording: folder.recording(), result: folder.result() };
}

/** Analyses a run, seals it and writes its certificate. Called again with the same key, it does only what is left. */
export async function finishRun(given: RunToFinish, { archive, data, log }: Destination): Promise<FinishedRun> {
  const earlier = archive.withKey(given.key);
  const { run, bench, details, recording, result } = earlier ? reopen(archive, earlier) : await seal(archive, given);

  const certificate = join(data, 'certificates', `${run.name}.pdf`);
  if (!existsSync(certificate)) {
    const { pdf, warnings } = await renderCertificate({
      result,
      details,
      plots: plotsOf(recording, bench, result),
      number: run.name,
      provenance: { software: SOFTWARE, data: `runs/${run.name}/manifest.json`, sha256: run.manifestSha256 },
    });
    await writeAtomically(certificate, pdf);
    for (const warning of warnings) log(`certificate ${run.name}: ${warning}`);
  }
  return { run, result, certificate };
}
