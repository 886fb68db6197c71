import type { Site } from '../../core/site/site.js';
import type { RunDescription } from './records.js';
import { describeRun } from './run.js';
import { findRun, withArchive } from './sealed-run.js';

/** `R00012` is the latest revision and `R00012.1` the first. */
export const showRun = (site: Site, name: string): Promise<RunDescription> =>
  withArchive(site.data, (archive) => describeRun(archive, findRun(archive, name)));
