import type * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboardUid } from '../../core/site/influx-schema.js';
import { textIn } from '../../core/wording/language.js';
import { channelPanels, sourceVariables } from './channels.js';
import { COLUMNS } from './grid.js';
import type { BenchView, DashboardOptions } from './model.js';
import { campaignPanel, dataPanel, runPanel, valuePanels } from './now.js';
import { newDashboard } from './panels.js';
import { comparisonPanel, runAnnotations, runVariables, verdictPanel } from './results.js';

const LEAST_SIGN_WIDTH = 4;

/** A bench's name is safe in InfluxQL as it stands. */
export function liveDashboard(view: BenchView, options: DashboardOptions): dashboard.Dashboard {
  const { language } = options;
  const { name } = view.bench;
  const title = textIn(view.bench.title, language);

  // Two bench files may share a title, and two dashboards may not.
  const board = newDashboard(dashboardUid(name), title === name ? name : `${title} (${name})`, options)
    // A replay faster than real time is stamped ahead of the clock.
    .time({ from: 'now-3m', to: 'now+1m' })
    .refresh('2s')
    .variables(sourceVariables(view, options))
    .annotations(runAnnotations(view, options));
  for (const variable of runVariables(view, options)) board.withVariable(variable);

  const values = valuePanels(view, options);
  const width = Math.floor((COLUMNS - LEAST_SIGN_WIDTH) / Math.max(1, values.length));
  for (const panel of values) board.withPanel(panel.span(width).height(3));
  board
    .withPanel(
      dataPanel(view, options)
        .span(COLUMNS - width * values.length)
        .height(3),
    )
    .withPanel(runPanel(view, options).span(6).height(4))
    .withPanel(verdictPanel(view, options).span(12).height(4))
    .withPanel(campaignPanel(view, options).span(6).height(4));
  for (const panel of channelPanels(view, options)) board.withPanel(panel);
  return board.withPanel(comparisonPanel(view, options)).build();
}
