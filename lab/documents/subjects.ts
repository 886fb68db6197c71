import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { parseTestId } from '../../core/parts/part.js';
import type { Plot } from '../../core/run/plot.js';
import { findRun, openRun } from '../history/sealed-run.js';
import { longTestSubject } from '../parts/subject.js';
import { campaignSubject, runSubject, type Subject } from './documents.js';
import type { Reported } from './terms.js';

/** `plotsOf` is for a caller who has a run's samples at hand. */
export function subjectOf(archive: Archive, reported: Reported, plotsOf?: (run: SealedRun) => Plot[]): Subject {
  if (!('run' in reported)) return campaignSubject(archive, reported.campaign);
  archive.checkLedger();
  const test = parseTestId(reported.run);
  if (test) return longTestSubject(archive, test);
  const run = findRun(archive, reported.run);
  return runSubject(archive, run, { ...openRun(archive, run), ...(plotsOf && { plots: () => plotsOf(run) }) });
}
