import { seamOf, upToSeam } from '../../analysis/parts/seam.js';
import { TooManyEvents } from '../../analysis/parts/share.js';
import type { Handover } from '../../archive/journal/windows.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { FIRST_PART, partAfter, partKey, toMicroseconds } from '../../core/parts/part.js';
import type { Recording } from '../../core/run/recording.js';
import type { ReadyRun } from '../../ingest/recorder/recorder.js';
import { saveDraft } from '../documents/issuing.js';
import { type Destination, draftOptions, type FinishedRun, finishRun } from '../station/finish-run.js';
import { readLongTest } from './long-test.js';
import { longTestSubject } from './subject.js';

/** Read from what was sealed, so that it is the same after a crash. */
function handoverAfter(archive: Archive, run: SealedRun): Handover | undefined {
  const folder = archive.folderOf(run);
  const { part } = folder.details();
  if (!part?.seam) return undefined;
  const [startUs, endUs] = [part.seam.next_s, part.seam.end_s].map(
    (time) => (folder.timeZeroUs() ?? 0) + toMicroseconds(time),
  );
  return { startUs, endUs, part: partAfter(part, part.seam, { run: run.name, manifest_sha256: run.manifestSha256 }) };
}

/** Seals all that is left of a run, unless it has too many events for that. */
async function finishRest(
  { window: { key, details, part }, bench }: ReadyRun,
  recording: Recording,
  destination: Destination,
): Promise<FinishedRun | undefined> {
  const run = { key, bench, details: { ...details, ...(part && { part }) }, recording };
  return finishRun({ ...run, mostEvents: bench.longestRun.events }, destination).catch((error) => {
    if (error instanceof TooManyEvents) return undefined;
    throw error;
  });
}

async function sealNext(ready: ReadyRun, recording: Recording, destination: Destination): Promise<FinishedRun> {
  const { window, bench, goesOn } = ready;
  const { details, startUs, endUs } = window;
  const part = window.part ?? FIRST_PART;
  const key = partKey(window.key, part.number);
  // A crash may have come between the sealing of a part and the journal's note of it.
  if (destination.archive.withKey(key)) return finishRun({ key, bench, details, recording }, destination);
  const rest =
    goesOn && !destination.archive.withKey(window.key) ? undefined : await finishRest(ready, recording, destination);
  if (rest) return rest;
  const seam = seamOf(recording, bench, { ...details, part }, (endUs - startUs) / 1e6);
  return finishRun(
    { key, bench, details: { ...details, part: { ...part, seam } }, recording: upToSeam(recording, seam) },
    destination,
  );
}

/**
 * Seals a run whole, or else its next part. With the last part, it drafts the report of the whole test. Called again
 * for the same window, it seals nothing new.
 */
export async function finishRunOrPart(
  ready: ReadyRun,
  read: () => Recording,
  destination: Destination,
): Promise<FinishedRun> {
  const { archive, log } = destination;
  const finished = await sealNext(ready, read(), destination);
  const { test: id, last } = archive.history().seal(finished.run.name)?.part ?? {};
  if (id === undefined) return finished;
  if (!last) return { ...finished, testId: id, handover: handoverAfter(archive, finished.run) };
  const test = readLongTest(archive, id);
  const report = await saveDraft(archive, longTestSubject(archive, id, test), await draftOptions(id, destination), log);
  return { ...finished, testId: id, whole: { test, report } };
}
