import type { CampaignNote, Progress } from '../../../core/history/campaign.js';
import type * as Api from '../api/campaigns.js';

export interface CampaignBackend {
  plans(): Promise<readonly Api.ShippedPlan[]>;
  planOf(campaign: string): Promise<Api.PlanText>;
  check(text: string): Promise<Api.PlanCheck>;
  begin(request: Api.BeginRequest): Promise<Progress>;
  note(campaign: string, request: Api.NoteRequest): Promise<{ readonly number: number; readonly note: CampaignNote }>;
  log(campaign: string): Promise<Api.CampaignLog>;
}
