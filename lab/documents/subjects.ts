import type { Archive } from '../../archive/runs/runs.js';
import { parseTestId } from '../../core/parts/part.js';
import { findRun } from '../history/sealed-run.js';
import { longTestSubject } from '../parts/subject.js';
import { campaignSubject, runSubject, type Subject } from './documents.js';
import type { Reported } from './terms.js';

export function subjectOf(archive: Archive, reported: Reported): Subject {
  if (!('run' in reported)) return campaignSubject(archive, reported.campaign);
  archive.checkLedger();
  const test = parseTestId(reported.run);
  return test ? longTestSubject(archive, test) : runSubject(archive, findRun(archive, reported.run));
}
