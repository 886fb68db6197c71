import type { CampaignBackend } from '../../dashboards/console/server/campaign-backend.js';
import type { Benches } from './benches.js';
import type { JobRunner } from './job-runner.js';

export function campaignsBy(jobs: JobRunner, benches: Benches): CampaignBackend {
  const benchTexts = () => benches.list().map(({ name }) => ({ name, text: benches.named(name).text }));
  return {
    plans: () => jobs.run('shippedPlans'),
    planOf: (campaign) => jobs.run('campaignPlan', campaign),
    check: (text) => jobs.run('checkPlan', text, benchTexts()),
    begin: (request) => jobs.run('beginCampaign', request, benchTexts()),
    note: (campaign, request) => jobs.run('campaignNote', campaign, request),
    log: (campaign) => jobs.run('campaignLog', campaign),
  };
}
