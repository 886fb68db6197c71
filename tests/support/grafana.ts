import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type CliOptions, runCli } from './cli.js';
import { tempFolder } from './temp.js';

/** Runs `dashboards`, and gives its folder and the dashboards by uid. */
export async function generate(args: string[] = [], options?: CliOptions) {
  const out = tempFolder();
  const { status, stderr } = await runCli(['dashboards', '--out', out, ...args], options);
  expect(status, stderr).toBe(0);
  const read = (path: string) => readFileSync(join(out, path), 'utf8');
  const all = readdirSync(join(out, 'dashboards')).map((name) => JSON.parse(read(`dashboards/${name}`)));
  return { out, read, boards: Object.fromEntries(all.map((board) => [board.uid, board])) };
}

export const panelsOf = (board) =>
  board.panels.flatMap((panel) => (panel.type === 'row' ? (panel.panels ?? []) : [panel]));

export const panelOf = (board, title: string) => panelsOf(board).find((panel) => panel.title === title);

const PANEL_PIXELS = 1000;

/** Grafana rounds an interval to the nearest of these. */
const INTERVALS_MS = [1, 10, 20, 50, 100, 200, 500].concat(
  [1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10_800, 21_600].map((s) => 1000 * s),
);
const rounded = (ms: number) => INTERVALS_MS.findLast((one, i) => i === 0 || ms >= (one + INTERVALS_MS[i - 1]) / 2);

/** What Grafana does to a dashboard's queries before InfluxDB sees them. Times are in milliseconds. */
export async function open(influx, board, { from, to, ...chosen }) {
  const patterns: Record<string, string> = {};
  const escaped = (value: string) => value.replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&');

  function run(query: string, leastInterval = '1ms', points = PANEL_PIXELS) {
    const leastMs = Number.parseInt(leastInterval, 10) * (leastInterval.endsWith('ms') ? 1 : 1000);
    const intervalMs = Math.max(leastMs, rounded((to - from) / points));
    const macros = {
      $timeFilter: `time >= ${from}ms and time <= ${to}ms`,
      $__interval: `${intervalMs}ms`,
      $__interval_ms: intervalMs,
    };
    const expanded = query.replace(/\$\{(\w+)(:regex)?\}|\$\w+/g, (whole, name, regex) => {
      const value = regex ? patterns[name] : (macros[whole] ?? { __from: from, __to: to }[name]);
      if (value === undefined) throw new Error(`${whole} is not defined in ${query}`);
      return value;
    });
    return influx.query(expanded).catch((error) => Promise.reject(new Error(`${error.message} in ${expanded}`)));
  }

  const options: Record<string, string[]> = {};
  for (const { name, type, query, current, allValue } of board.templating.list) {
    if (type === 'query')
      options[name] = [
        ...new Set<string>((await run(query)).map((row) => row.value ?? row.run_id ?? row.state ?? row.last)),
      ];
    const value = chosen[name] ?? current?.value ?? (type === 'query' ? (options[name][0] ?? '') : query);
    patterns[name] = value === '$__all' ? (allValue ?? `(${options[name].map(escaped).join('|')})`) : escaped(value);
  }

  /** A list of rows for each of a panel's queries, by refId. */
  const results = async (panel) =>
    Object.fromEntries(
      await Promise.all(
        panel.targets.map(async ({ refId, query }) => [refId, await run(query, panel.interval, panel.maxDataPoints)]),
      ),
    );
  return {
    options,
    results,
    /** Those of one copy of a repeated panel, by its title. */
    repeated(title: string) {
      const panel = panelsOf(board).find(({ repeat }) => options[repeat]?.includes(title));
      if (!panel) throw new Error(`no panel is repeated for ${title}`);
      patterns[panel.repeat] = escaped(title);
      return results(panel);
    },
    rows: async (title: string) => Object.values(await results(panelOf(board, title))).flat(),
    annotations: () => Promise.all(board.annotations.list.map(({ target }) => run(target.query))),
  };
}

/** The least and the greatest number in some rows, times apart. */
export function extent(rows): [number, number] {
  const numbers = rows.flatMap(({ time, ...row }) => Object.values(row)).filter((value) => typeof value === 'number');
  return [numbers.reduce((a, b) => Math.min(a, b), Infinity), numbers.reduce((a, b) => Math.max(a, b), -Infinity)];
}
