import { InputError, messageOf } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { Refusal } from '../../dashboards/console/server/backend.js';
import type { Notify } from '../notify.js';
import { archiveJobs } from './archive-jobs.js';
import { campaignJobs } from './campaign-jobs.js';
import { fileJobs } from './file-jobs.js';

// The main file of the process that job-runner.ts starts.

const send = (message: JobMessage) => process.send?.(message, () => {});
const notify: Notify = (note) => send({ note });

const jobsFor = (site: Site) => ({
  ...archiveJobs(site, notify),
  ...campaignJobs(site, notify),
  ...fileJobs(site, notify),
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

async function answer({ id, site, job, args }: JobRequest): Promise<JobReply> {
  jobs ??= jobsFor(site);
  try {
    return { id, value: await (jobs[job] as (...args: readonly unknown[]) => unknown)(...args) };
  } catch (error) {
    const status = error instanceof Refusal ? error.status : error instanceof InputError ? 400 : 500;
    return { id, status, message: messageOf(error) };
  }
}

process.on('message', async (request: JobRequest) => send(await answer(request)));
