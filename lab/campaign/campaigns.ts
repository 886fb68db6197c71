import type { CampaignNote, Progress } from '../../core/history/campaign.js';
import type { Site } from '../../core/site/site.js';
import type { Text } from '../../core/wording/language.js';
import { withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { openCampaign, startCampaign } from './progress.js';

export interface CampaignStatus extends Progress {
  readonly notes: readonly CampaignNote[];
}

export interface CampaignSummary extends Pick<Progress, 'verdict' | 'simulated' | 'done' | 'planned' | 'counts'> {
  readonly name: string;
  /** Null, like `bench`, where there is no plan. */
  readonly title: Text | null;
  readonly bench: string | null;
  readonly runs: number;
}

export async function campaignStatus({ data }: Site, name: string): Promise<CampaignStatus> {
  const { progress, notes } = await withArchive(data, (archive) => openCampaign(archive, name));
  return { ...progress, notes };
}

/** Stores the test plan in the file `plan`, for good, and says where the campaign stands. */
export async function beginCampaign(
  site: Site,
  name: string,
  { plan }: { readonly plan: string },
  notify?: Notify,
): Promise<CampaignStatus> {
  startCampaign(site, name, plan, notify);
  return campaignStatus(site, name);
}

export function listCampaigns({ data }: Site): Promise<CampaignSummary[]> {
  return withArchive(data, (archive) =>
    archive
      .history()
      .campaigns()
      .map((name) => {
        const { progress, runs } = openCampaign(archive, name);
        const { plan, verdict, simulated, done, planned, counts } = progress;
        const [title, bench] = [plan?.title ?? null, plan?.bench.name ?? null];
        return { name, title, bench, verdict, simulated, runs: runs.length, done, planned, counts };
      }),
  );
}
