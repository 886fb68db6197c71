import { InputError, messageOf } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { Refusal } from '../../dashboards/console/server/backend.js';
import type { Notify } from '../notify.js';
import { archiveJobs } from './archive-jobs.js';
import { campaignJobs } from './campaign-jobs.js';
import { fileJobs } from './file-jobs.js';
import { remarkJobs } from './remark-jobs.js';
import { reviewJobs } from './review-jobs.js';
import { setupJobs } from './setup-jobs.js';

// The main file of the process that job-runner.ts starts.

const send = (message: JobMessage) => process.send?.(message, () => {});
const notify: Notify = (note) => send({ note });

const jobsFor = (site: Site) => ({
  ...archiveJobs(site, notify),
  ...fileJobs(site, notify),
  ...reviewJobs(site, notify),
  ...remarkJobs(site, notify),
  ...setupJobs(site),
  ...campaignJobs(site, notify),
});

export type Jobs = ReturnType<typeof jobsFor>;

export interface JobRequest {
  readonly id: number;
  readonly site: Site;
  readonly job: keyof Jobs;
  readonly args: readonly unknown[];
}

export type JobReply = { readonly id: number } & (
  | { readonly value: unknown }
  | { readonly status: number; readonly message: string }
);

export type JobMessage = JobReply | { readonly note: string };

let jobs: Jobs | undefined;
let known: Site | undefined;

async function answer({ id, site, job, args }: JobRequest): Promise<JobReply> {
  // The console can add a bench to the site.
  known = Object.assign(known ?? site, { benches: site.benches });
  jobs ??= jobsFor(known);
  try {
    return { id, value: await (jobs[job] as (...args: readonly unknown[]) => unknown)(...args) };
  } catch (error) {
    const status = error instanceof Refusal ? error.status : error instanceof InputError ? 400 : 500;
    return { id, status, message: messageOf(error) };
  }
}

process.on('message', async (request: JobRequest) => send(await answer(request)));
