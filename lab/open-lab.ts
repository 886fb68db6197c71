// An archive, as the library offers it. Each workflow is loaded when it is first used.
import type { Amended, AmendOptions } from './documents/amend.js';
import type { IssueOptions } from './documents/report.js';
import type { Issued, Reported } from './documents/terms.js';
import type { Exported, ExportOptions } from './export/index.js';
import type { FilterOptions } from './history/filters.js';
import type { RunDescription, RunList } from './history/records.js';
import type { FilesOptions, ImportOptions } from './import/options.js';
import type { ImportSummary } from './import/summary.js';
import { detailsOf, type RunOptions } from './input/details.js';
import { type MarkOptions, parseMarks, withMarks } from './input/marks.js';
import type { Notify } from './notify.js';
import { loadBench } from './site/benches.js';
import { loadSite, type SiteOptions } from './site/site.js';
import type { Verification } from './verify/audit.js';
import type { VerifyOptions } from './verify/index.js';

export interface LabOptions extends SiteOptions {
  /** Gets progress and warnings. Absent: they are dropped. */
  readonly notify?: Notify;
}

export interface LabImportOptions
  extends RunOptions,
    MarkOptions,
    Pick<FilesOptions, 'reading'>,
    Pick<ImportOptions, 'by' | 'again' | 'signal' | 'report'> {
  /** A bench of the site's or a shipped one by its name, or a bench file's path. */
  readonly bench: string;
}

/** Each call opens the archive and closes it again, so there is nothing to close. */
export interface Lab {
  /** The data folder. */
  readonly data: string;
  /** The latest revision of each run that matches. */
  list(filters?: FilterOptions): Promise<RunList>;
  /** `R00012` is the latest revision and `R00012.1` the first. */
  show(run: string): Promise<RunDescription>;
  /** Seals each file, and each file in a folder, as a run. A bad file stops nothing: the summary names it. */
  import(paths: readonly string[], options: LabImportOptions): Promise<ImportSummary>;
  /** Corrects a run in a new revision, and replaces its issued certificate with an amendment. */
  amend(run: string, options: AmendOptions): Promise<Amended>;
  /** Issues a run's certificate, or a campaign's report. */
  issue(subject: string | Reported, options: IssueOptions): Promise<Issued>;
  /** A run, a PDF or a bundle; with no target, the whole archive. Damage is in the answer, and is never thrown. */
  verify(target?: string, options?: VerifyOptions): Promise<Verification>;
  /** Writes an evidence bundle, or a CSV of samples or of metrics. */
  export(options: ExportOptions): Promise<Exported>;
}

/** Finds the site as the commands do: by these options, then the environment, then the site config. */
export function openLab({ notify, ...where }: LabOptions = {}): Lab {
  const site = loadSite(where);
  return {
    data: site.data,
    list: async (filters) => (await import('./history/list-runs.js')).listRuns(site, filters),
    show: async (run) => (await import('./history/show-run.js')).showRun(site, run),
    async import(paths, options) {
      const { reading, by, again, signal, report } = options;
      const bench = loadBench(options.bench, site);
      const details = withMarks(detailsOf(bench, options), parseMarks(options));
      const { importFiles } = await import('./import/index.js');
      return importFiles(site, { paths, bench, details, reading, by, again, signal, report, notify });
    },
    amend: async (run, options) => (await import('./documents/amend.js')).amendRun(site, run, options, notify),
    async issue(subject, options) {
      const { issueCertificate } = await import('./documents/report.js');
      return issueCertificate(site, typeof subject === 'string' ? { run: subject } : subject, options, notify);
    },
    verify: async (target, options) => (await import('./verify/index.js')).verify(site, target, options),
    export: async (options) => (await import('./export/index.js')).exportRuns(site, options),
  };
}
