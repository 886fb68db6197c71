import type { Site } from '../../core/site/site.js';
import { type FilterOptions, filterOf } from './filters.js';
import { listRuns as runsIn, withArchiveIfAny } from './list.js';
import type { RunList } from './records.js';

/** The latest revision of each run that matches. A site with no archive has none. */
export function listRuns(site: Site, filters: FilterOptions = {}): RunList {
  const filter = filterOf(filters);
  return withArchiveIfAny(site.data, (archive) => runsIn(archive, filter));
}
