import type { Language } from '../../../core/wording/language.js';
import { en } from './en.js';
import { es } from './es.js';

export type CampaignWording = typeof en;
export const CAMPAIGN_WORDING: Readonly<Record<Language, CampaignWording>> = { en, es };
