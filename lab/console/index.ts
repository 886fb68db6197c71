import { basename, dirname } from 'node:path';
import type { Site } from '../../core/site/site.js';
import type { ConsoleBackend, HistoryBackend } from '../../dashboards/console/server/backend.js';
import { type RunningConsole, startConsole } from '../../dashboards/console/server/index.js';
import type { Notify } from '../notify.js';
import { packagePath, SOFTWARE } from '../package.js';
import { Benches, type BenchesOptions } from './benches.js';
import { campaignsBy } from './campaigns.js';
import { download, JobRunner } from './job-runner.js';
import { reviewBy } from './review.js';
import { sensorsOf } from './sensors.js';
import type { ConsoleSettings } from './settings.js';
import { Setup, type SetupParts } from './setup.js';

const historyBy = (jobs: JobRunner): HistoryBackend => ({
  campaigns: () => jobs.run('campaigns'),
  campaign: (name) => jobs.run('campaign', name),
  runs: (query) => jobs.run('runs', query),
  run: (name) => jobs.run('run', name),
  plots: (name, window) => jobs.run('plots', name, window),
  overlay: (names, window) => jobs.run('overlay', names, window),
  metrics: () => jobs.run('metrics'),
  trend: (metric, query) => jobs.run('trend', metric, query),
  verify: (name) => jobs.run('verify', name),
  issue: (subject, request) => jobs.run('issue', subject, request),
  document: (subject, query) => download((out) => jobs.run('document', out, subject, query)),
  bundle: (subject) => download((out) => jobs.run('bundle', out, subject)),
  xlsx: (subject) => download((out) => jobs.run('xlsx', out, subject)),
  csv: (name) => download((out) => jobs.run('csv', out, name)),
});

/** Each file has a process of its own, in the file's folder, so that messages name it as its owner knows it. */
const analyserFor =
  (site: Site, benches: Benches, notify: Notify): ConsoleBackend['analyse'] =>
  async (path, query, signal) => {
    const { text } = benches.named(query.bench);
    const [jobs, file] = [new JobRunner(site, notify, dirname(path)), basename(path)];
    signal.throwIfAborted();
    signal.addEventListener('abort', () => jobs.stop());
    try {
      if (query.pdf) return await download((out) => jobs.run('analyseToPdf', out, file, text, query));
      return await jobs.run('analyse', file, text, query);
    } finally {
      jobs.stop();
    }
  };

/** Joins the console's server to the recorder and the archive. */
export async function serveConsole(
  site: Site,
  settings: ConsoleSettings,
  parts: BenchesOptions & SetupParts,
  notify: Notify,
): Promise<RunningConsole & { readonly backend: ConsoleBackend }> {
  const { display, signatories } = site.documents;
  const benches = new Benches(parts);
  const jobs = new JobRunner(site, notify);
  const backend: ConsoleBackend = {
    site: {
      software: SOFTWARE,
      demo: parts.opening !== undefined,
      ...display,
      signatories: signatories.map(({ name }) => name),
    },
    benches,
    setup: new Setup(site, settings, parts, jobs),
    campaigns: campaignsBy(jobs, benches),
    live: parts.feed,
    remarks: {
      list: (subject) => jobs.run('remarks', subject),
      add: (subject, remark) => jobs.run('addRemark', subject, remark),
      photo: (entry) => jobs.run('photo', entry),
    },
    history: historyBy(jobs),
    review: reviewBy(jobs),
    analyse: analyserFor(site, benches, notify),
  };
  const sensors = sensorsOf(site, settings, parts);
  const { url, stop } = await startConsole({ ...settings, backend, sensors, root: packagePath('.'), log: notify });
  return { url, backend, stop: () => stop().finally(() => jobs.stop()) };
}
