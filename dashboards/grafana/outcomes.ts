import type * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { outcomeOf } from '../../core/site/influx-schema.js';
import type { Language } from '../../core/wording/language.js';
import { VERDICT_WORDING } from '../../core/wording/verdict-wording.js';
import { fixedColour, NEUTRAL_COLOUR, type Properties, SIMULATED_COLOUR, valueMap } from './panels.js';
import { word } from './wording.js';

const VERDICT_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'orange', invalid: 'orange', none: NEUTRAL_COLOUR };

/** Only a real run that still stands is ever green. */
export function outcomeMappings(language: Language): dashboard.ValueMapping[] {
  const options: Record<string, dashboard.ValueMappingResult> = {};
  for (const verdict of Object.keys(VERDICT_COLOURS) as (keyof typeof VERDICT_COLOURS)[]) {
    for (const standing of ['current', 'void'] as const) {
      const text = standing === 'void' ? word('void', language) : VERDICT_WORDING[language].verdict[verdict];
      const colour = (current: string) => (standing === 'void' ? NEUTRAL_COLOUR : current);
      options[outcomeOf(verdict, standing, false)] = { text, color: colour(VERDICT_COLOURS[verdict]) };
      options[outcomeOf(verdict, standing, true)] = {
        text: `${text} (${word('simulated', language)})`,
        color: colour(SIMULATED_COLOUR),
      };
    }
  }
  return valueMap(options);
}

export const outcomeCells = (language: Language): Properties => [
  { id: 'mappings', value: outcomeMappings(language) },
  { id: 'custom.cellOptions', value: { type: 'color-background' } },
  fixedColour(NEUTRAL_COLOUR),
];
