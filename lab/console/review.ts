import type { ReviewBackend } from '../../dashboards/console/server/review-backend.js';
import type { JobRunner } from './job-runner.js';

export const reviewBy = (jobs: JobRunner): ReviewBackend => ({
  channels: (run, window) => jobs.run('reviewChannels', run, window),
  cursors: (run, query) => jobs.run('reviewCursors', run, query),
  preview: (run, request) => jobs.run('reviewPreview', run, request),
  amend: (run, request) => jobs.run('reviewAmend', run, request),
  void: (run, request) => jobs.run('reviewVoid', run, request),
});
