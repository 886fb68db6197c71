import type { Language } from '../../core/wording/language.js';
import { en } from './en.js';
import { es } from './es.js';

export type Wording = typeof en;

/** All the words that reports add of their own. Those of metrics, channels and findings are core's. */
export const WORDING: Readonly<Record<Language, Wording>> = { en, es };
