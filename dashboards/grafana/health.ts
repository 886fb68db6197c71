import type { Dashboard } from '@grafana/grafana-foundation-sdk/dashboard';
import type { DashboardOptions } from './model.js';
import { newDashboard, plot } from './panels.js';
import { choice, matches, series } from './query.js';
import { HIDDEN_COLUMN, tableOf } from './tables.js';
import { word } from './wording.js';

/** Each field, with the extremes that show trouble at any zoom. */
const FIELDS = [
  { name: 'lag_s', unit: 's', worst: ['max'] },
  { name: 'frames_per_s', unit: 'none', worst: ['min', 'max'] },
  { name: 'missing_frames', unit: 'none', worst: ['max'] },
  { name: 'backlog_frames', unit: 'none', worst: ['max'] },
  { name: 'clock_offset_s', unit: 's', worst: ['min', 'max'] },
] as const;

export function healthDashboard(options: DashboardOptions): Dashboard {
  const { language } = options;
  const health = `"health" WHERE ${matches('bench', 'bench')}`;
  const benches = 'SHOW TAG VALUES FROM "health" WITH KEY = "bench" WHERE $timeFilter';
  const columns = FIELDS.map(({ name, unit }) => ({
    name,
    select: `last("${name}")`,
    label: name,
    width: 185,
    properties: [
      { id: 'unit', value: unit },
      { id: 'noValue', value: '–' },
    ],
  }));
  // Whatever the time range, so that a recorder that has stopped does not go on looking well.
  const now = tableOf('sourcesNow', columns, `${health} AND time > now() - 30s GROUP BY "bench", "source"`, language);
  for (const tag of ['bench', 'source'] as const)
    now.overrideByName(tag, [{ id: 'displayName', value: word(tag, language) }]);
  const board = newDashboard('benchcert-health', word('health', language), options)
    .time({ from: 'now-1h', to: 'now' })
    .refresh('5s')
    .withVariable(choice('bench', word('bench', language), benches).multi(true))
    .withPanel(now.height(8).noValue(word('silent', language)).overrideByName('Time', HIDDEN_COLUMN));

  for (const { name, unit, worst } of FIELDS) {
    const extremes = worst.map((pick) => `${pick}("${name}")`).join(', ');
    const query = `SELECT ${extremes} FROM ${health} AND $timeFilter GROUP BY time($__interval), "bench", "source" fill(null)`;
    // Twice the time between reports, so that an empty interval means that they stopped.
    const panel = plot(word(name, language)).unit(unit).interval('10s');
    board.withPanel(panel.withTarget(series('A', '$tag_bench $tag_source $col', query)));
  }
  return board.build();
}
