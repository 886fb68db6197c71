import { SLOT_NS } from '../../core/site/influx-schema.js';

export const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

/**
 * A subquery with a row for each revision, or for each of its metrics, as it stands now. It has `standing`, `bench`, and
 * the fields and tags asked for. `where` must bound the time. It must not test `standing` or `outcome`, which would
 * bring back a point that no longer holds: test those outside.
 */
export function latestStates(
  measurement: 'run_states' | 'metric_states',
  fields: readonly string[],
  where: string,
  tags: readonly string[] = [],
): string {
  const columns = [...new Set([...fields, 'standing'])].map((field) => `last("${field}") AS "${field}"`);
  const slots = `time(${SLOT_NS}ns), ${quoted(['bench', 'block', ...tags])} fill(none)`;
  return `(SELECT ${columns.join(', ')} FROM "${measurement}" WHERE ${where} GROUP BY ${slots})`;
}

/** What follows FROM, for the latest revision of each run, void ones included. More conditions may follow it. */
export const latestRuns = (fields: readonly string[], where: string): string =>
  `${latestStates('run_states', fields, where)} WHERE "standing" != 'superseded'`;
