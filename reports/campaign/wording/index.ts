import type { Progress } from '../../../core/history/campaign.js';
import type { Language } from '../../../core/wording/language.js';
import { en } from './en.js';
import { es } from './es.js';
import { runsEn, runsEs } from './runs.js';

export type CampaignWording = typeof en;
export const CAMPAIGN_WORDING: Readonly<Record<Progress['counts'], Record<Language, CampaignWording>>> = {
  stops: { en, es },
  runs: { en: runsEn, es: runsEs },
};
