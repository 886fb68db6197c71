import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as statetimeline from '@grafana/grafana-foundation-sdk/statetimeline';
import type { Language } from '../../core/wording/language.js';
import { INTERVALS, statesOf } from './envelope.js';
import { DATASOURCE } from './query.js';
import { type Word, word } from './wording.js';

export interface Command {
  readonly field: string;
  readonly label: string;
  readonly activeLow: boolean;
}

const COLOURS = { on: 'blue', off: '#80808033', reverse: 'orange' } satisfies Partial<Record<Word, string>>;

function mappings(activeLow: boolean, language: Language): dashboard.ValueMapping[] {
  const range = (from: number | null, to: number | null, state: keyof typeof COLOURS): dashboard.ValueMapping => ({
    type: dashboard.MappingType.RangeToText,
    options: { from, to, result: { text: word(state, language), color: COLOURS[state] } },
  });
  // The first that fits holds.
  return activeLow
    ? [range(0, 0, 'on'), range(0, null, 'off'), range(null, 0, 'off')]
    : [range(0, 0, 'off'), range(0, null, 'on'), range(null, 0, 'reverse')];
}

/** One thin row for each command. A silence longer than `gapMs` is left blank. */
export function commandStrip(bench: string, commands: readonly Command[], gapMs: number, language: Language) {
  const panel = new statetimeline.PanelBuilder()
    .datasource(DATASOURCE)
    .span(24)
    .height(Math.max(3, commands.length + 1))
    .interval('1ms')
    .maxDataPoints(INTERVALS)
    .targets(statesOf(bench, commands))
    .spanNulls(gapMs)
    .noValue(word('noCommands', language))
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(COLOURS.off))
    .lineWidth(0)
    .fillOpacity(80)
    .showValue(common.VisibilityMode.Auto)
    .legend(new common.VizLegendOptionsBuilder().showLegend(false))
    .tooltip(new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Single));
  for (const { field, label, activeLow } of commands) {
    panel.overrideByName(field, [
      { id: 'displayName', value: label },
      { id: 'mappings', value: mappings(activeLow, language) },
    ]);
  }
  return panel;
}
