import type * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { outcomeOf } from '../../core/site/influx-schema.js';
import type { Language } from '../../core/wording/language.js';
import { VERDICT_WORDING } from '../../core/wording/verdict-wording.js';
import { fixedColour, NEUTRAL_COLOUR, type Properties, SIMULATED_COLOUR, valueMap } from './panels.js';
import { word } from './wording.js';

/** Measured, then simulated. */
const COLOURS = {
  pass: ['green', SIMULATED_COLOUR],
  fail: ['red', 'dark-red'],
  inconclusive: ['orange', 'dark-orange'],
  invalid: ['orange', 'dark-orange'],
  none: [NEUTRAL_COLOUR, NEUTRAL_COLOUR],
} as const;

/** Only a measured pass that still stands is ever green. */
export function outcomeMappings(language: Language): dashboard.ValueMapping[] {
  const options: Record<string, dashboard.ValueMappingResult> = {};
  for (const simulated of [false, true]) {
    const qualified = (text: string) => (simulated ? `${text} (${word('simulated', language)})` : text);
    for (const verdict of Object.keys(COLOURS) as (keyof typeof COLOURS)[]) {
      const text = qualified(VERDICT_WORDING[language].verdict[verdict]);
      options[outcomeOf(verdict, 'current', simulated)] = { text, color: COLOURS[verdict][Number(simulated)] };
    }
    options[outcomeOf('none', 'void', simulated)] = { text: qualified(word('void', language)), color: NEUTRAL_COLOUR };
  }
  return valueMap(options);
}

/** Holds the longest verdict, in Spanish and simulated. */
export const OUTCOME_WIDTH = 220;

export const outcomeCells = (language: Language): Properties => [
  { id: 'mappings', value: outcomeMappings(language) },
  { id: 'custom.cellOptions', value: { type: 'color-background' } },
  fixedColour('transparent'),
];
