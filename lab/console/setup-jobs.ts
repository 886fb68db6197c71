import { parseBench } from '../../analysis/index.js';
import type { Site } from '../../core/site/site.js';
import type { TrialReply } from '../../dashboards/console/api/setup.js';
import { judgedAgain } from '../history/reanalyse.js';
import { withArchive } from '../history/sealed-run.js';

export const setupJobs = (site: Site) => ({
  /** What `reanalyse` would make of the bench's last run under `text`. Nothing is sealed. */
  benchTrial: (name: string, text: string): Promise<TrialReply> =>
    withArchive(site.data, (archive) => {
      const run = archive.find({ bench: name }).findLast(({ voided }) => voided === null);
      if (!run) return { trial: null };
      const { result } = judgedAgain(archive, run, parseBench(text, `${name}.yaml`));
      return { trial: { run: run.id, sealed: run.verdict, result } };
    }),
});
