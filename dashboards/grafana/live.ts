import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboardUid } from '../../core/site/influx-schema.js';
import { textIn } from '../../core/wording/language.js';
import { channelPanels } from './channels.js';
import type { BenchView, DashboardOptions } from './model.js';
import { newDashboard } from './panels.js';
import { choice } from './query.js';
import { comparisonPanel, runAnnotations, runVariables, verdictPanel } from './results.js';
import { word } from './wording.js';

/** A bench's name is safe in InfluxQL as it stands. */
export function liveDashboard(view: BenchView, options: DashboardOptions): dashboard.Dashboard {
  const { language } = options;
  const { name } = view.bench;
  const title = textIn(view.bench.title, language);
  const sources = `SHOW TAG VALUES FROM "samples" WITH KEY = "source" WHERE "bench" = '${name}'`;

  // Two bench files may share a title, and two dashboards may not.
  const board = newDashboard(dashboardUid(name), title === name ? name : `${title} (${name})`, options)
    // A replay faster than real time is stamped ahead of the clock.
    .time({ from: 'now-3m', to: 'now+1m' })
    .refresh('2s')
    .withVariable(choice('source', word('source', language), sources).multi(true))
    .annotations(runAnnotations(view, options))
    .withPanel(verdictPanel(view, options).span(24))
    .withPanel(comparisonPanel(view, options));
  for (const variable of runVariables(view, options)) board.withVariable(variable);
  const { shown, spare } = channelPanels(view, options);
  for (const panel of shown) board.withPanel(panel);
  if (spare) board.withRow(new dashboard.RowBuilder(word('bounds', language)).collapsed(true).withPanel(spare));
  return board.build();
}
