import type { Dashboard } from '@grafana/grafana-foundation-sdk/dashboard';
import { placeInRows } from './grid.js';
import { healthDashboard } from './health.js';
import { historyDashboard } from './history.js';
import { liveDashboard } from './live.js';
import type { BenchView, DashboardOptions } from './model.js';
import { datasourceFile, providerFile } from './provisioning.js';

export type { BenchView };

export interface GrafanaOptions extends DashboardOptions {
  /** The folder that the files go in, as Grafana sees it. */
  readonly root: string;
}

/** Defaults that the SDK adds and Grafana's schema lacks: an interval variable's, and a table's old footer. */
const STRAY_KEYS = new Set(['auto', 'auto_min', 'auto_count', 'footer']);

/** The SDK also puts every link and annotation toggle in a menu, and has no way to say otherwise. */
const isStray = (key: string, value: unknown): boolean =>
  STRAY_KEYS.has(key) || (key === 'placement' && value === 'inControlsMenu');

/** The SDK leaves panels without ids, which links to a panel need. */
function dashboardFile(board: Dashboard): [string, string] {
  const panels = (board.panels ?? []).flatMap((panel) => [panel, ...('panels' in panel ? panel.panels : [])]);
  for (const [i, panel] of panels.entries()) panel.id = i + 1;
  placeInRows(panels);
  const json = JSON.stringify(board, (key, value: unknown) => (isStray(key, value) ? undefined : value), 2);
  return [`dashboards/${board.uid}.json`, `${json}\n`];
}

/** The text of every file, by its path under the root. */
export function grafanaFiles(views: readonly BenchView[], options: GrafanaOptions): Map<string, string> {
  const { influx, root } = options;
  const live = views.map((view) => liveDashboard(view, options));
  return new Map([
    ...[...live, historyDashboard(options), healthDashboard(options)].map(dashboardFile),
    ['provisioning/dashboards/benchcert.yaml', providerFile(`${root}/dashboards`)],
    ['provisioning/datasources/benchcert.yaml', datasourceFile(influx, influx.version ?? 1)],
    // They share a uid, so only one may be where Grafana looks.
    ...([1, 2, 3] as const).map((n) => [`datasources/influxdb-${n}.yaml`, datasourceFile(influx, n)] as const),
  ]);
}
