import { writeFile } from 'node:fs/promises';
import { checkRunCount } from '../../analysis/history/compare.js';
import { overlaysOf } from '../../analysis/plots/overlay.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import type * as Api from '../../dashboards/console/api.js';
import { Refusal, type Subject } from '../../dashboards/console/server/backend.js';
import { listCampaigns } from '../campaign/campaigns.js';
import { openCampaign } from '../campaign/progress.js';
import { issuedPdf } from '../documents/deliver.js';
import { fileNameFor, formatAsked, issuedFor, renderDraft } from '../documents/issuing.js';
import { documentOptionsFor } from '../documents/options.js';
import { issueCertificate } from '../documents/report.js';
import { subjectOf } from '../documents/subjects.js';
import { exportBundle, exportSamples, exportWorkbook, selectRuns } from '../export/export.js';
import { comparisonOf, openRuns } from '../history/comparison.js';
import { filterOf } from '../history/filters.js';
import { listRuns } from '../history/list.js';
import { describeRun } from '../history/run.js';
import { findSeal, withArchive } from '../history/sealed-run.js';
import { trendIn } from '../history/trend.js';
import type { Notify } from '../notify.js';
import { verify } from '../verify/index.js';
import { pinsOf } from '../verify/pins.js';
import { heldRuns } from './held-runs.js';
import { windowed } from './plot-data.js';

const RUNS_LISTED = '200';

export function existing<T>(find: () => T): T {
  try {
    return find();
  } catch (error) {
    throw error instanceof InputError ? new Refusal(404, error.message) : error;
  }
}

const runNamed = (archive: Archive, name: string) => archive.runAt(existing(() => findSeal(archive, name)));

function checkExists(archive: Archive, subject: Subject): void {
  if ('run' in subject) runNamed(archive, subject.run);
  else existing(() => openCampaign(archive, subject.campaign));
}

const selectionOf = (archive: Archive, subject: Subject) =>
  existing(() => ('run' in subject ? selectRuns(archive, [subject.run], {}) : selectRuns(archive, [], subject)));

const stemOf = (subject: Subject, name: string) =>
  fileNameFor('run' in subject ? name : `campaign-${name}`).replace(/\.pdf$/, '');

/** The console's questions to the archive. One that makes a file writes it to `out`, and gives a name for it. */
export function archiveJobs(site: Site, notify?: Notify) {
  const using = <T>(work: (archive: Archive) => T | Promise<T>) => withArchive(site.data, work);

  return {
    campaigns: async (): Promise<Api.CampaignSummary[]> =>
      (await listCampaigns(site)).map(({ runs: _, ...summary }) => summary),

    campaign: (name: string) =>
      using((archive): Api.CampaignReply => {
        const { progress, notes } = existing(() => openCampaign(archive, name));
        const { plan, next } = progress;
        const next_run = plan &&
          next && {
            procedure: plan.blocks[next.block].procedure ?? plan.procedure,
            settings: plan.blocks[next.block].settings,
          };
        return { ...progress, notes, next_run };
      }),

    runs: (query: Api.RunQuery) =>
      using((archive): Api.RunsReply => {
        const { runs, notes } = listRuns(archive, filterOf({ limit: RUNS_LISTED, ...query }));
        return { runs: runs.toReversed(), notes };
      }),

    run: (name: string) => using((archive): Api.RunReply => describeRun(archive, runNamed(archive, name))),

    plots: (name: string, window: Api.WindowQuery) =>
      using((archive): Api.PlotsReply => {
        const [{ plots }] = heldRuns(archive, [runNamed(archive, name)]);
        return { plots: plots().map((plot) => windowed(plot, window)) };
      }),

    overlay: (names: readonly string[], window: Api.WindowQuery) =>
      using((archive): Api.OverlayReply => {
        checkRunCount(names.length);
        const runs = openRuns(archive, names);
        const comparison = comparisonOf(archive, runs);
        const plots = heldRuns(
          archive,
          runs.map(({ run }) => run),
        ).map((held) => held.plots());
        return { comparison, overlays: overlaysOf(plots).map((overlay) => windowed(overlay, window)) };
      }),

    metrics: () => using(({ search }): Api.MetricsReply => ({ metrics: search.metricNames() })),

    trend: (metric: string, query: Api.RunQuery) =>
      using((archive): Api.TrendReply => trendIn(archive, metric, filterOf(query))),

    /** Not through the index, which passes over a damaged run. Anything but a run's id would be taken for a path. */
    async verify(name: string): Promise<Api.VerifyReply> {
      if (!/^R?\d{1,9}(\.\d+)?$/i.test(name)) throw new Refusal(404, `${quote(name)} is not a run such as R00001`);
      return verify(site, name, { pins: pinsOf(undefined, site) });
    },

    async issue(subject: Subject, { by, reason, lang, units }: Api.IssueRequest): Promise<Api.IssueReply> {
      await using((archive) => checkExists(archive, subject));
      const { number } = await issueCertificate(site, subject, { by, reason, lang, units }, notify);
      return { number };
    },

    document: (out: string, asked: Subject, flags: Api.DocumentQuery) =>
      using(async (archive) => {
        checkExists(archive, asked);
        const subject = subjectOf(archive, asked, (run) => heldRuns(archive, [run])[0].plots());
        const options = await documentOptionsFor(site, flags, { keepKey: true });
        const issued = issuedFor(subject, formatAsked(flags, options));
        await writeFile(out, issued ? issuedPdf(archive, issued) : (await renderDraft(archive, subject, options)).pdf);
        return issued ? fileNameFor(issued.certificate) : `${stemOf(asked, subject.name)}-draft.pdf`;
      }),

    bundle: (out: string, subject: Subject) =>
      using(async (archive) => {
        const selection = selectionOf(archive, subject);
        await writeFile(out, exportBundle(archive, selection).zip);
        return `${stemOf(subject, selection.campaign ?? selection.runs[0].id)}.zip`;
      }),

    csv: (out: string, name: string) =>
      using(async (archive) => {
        const run = runNamed(archive, name);
        await writeFile(out, exportSamples(archive, run));
        return `${run.name}.csv`;
      }),

    xlsx: (out: string, subject: Subject) =>
      using(async (archive) => {
        const { runs, campaign } = selectionOf(archive, subject);
        await writeFile(out, exportWorkbook(archive, runs, 'run' in subject ? runs[0] : undefined));
        return `${stemOf(subject, campaign ?? runs[0].name)}.xlsx`;
      }),
  };
}
