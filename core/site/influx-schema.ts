import type { Verdict } from '../run/result.js';
import type { DisplayOptions, UnitSystem } from '../wording/display.js';

/** The field of `samples` that holds a channel: `pressure_in_bar`, `torque_Nm`, `speed_km_per_h`. */
export function sampleField(channel: string, unitSymbol: string): string {
  const unit = unitSymbol
    .replace(/[°º˚] ?/g, 'deg')
    .normalize('NFKD')
    .replaceAll('°', 'deg')
    .replaceAll('\u03bc', 'u')
    .replaceAll('%', 'percent')
    .replaceAll('/', '_per_')
    .replace(/[-−](?=\d)/g, 'minus')
    .replace(/\W/g, '');
  return unit === '' ? channel : `${channel}_${unit}`;
}

/** Whether a revision of a run still counts. InfluxDB keeps the points of those that do not. */
export type Standing = 'current' | 'superseded' | 'void';

/** The `outcome` field: the verdict, worded so that it cannot be shown without what qualifies it. */
export const outcomeOf = (verdict: Verdict, standing: Standing, simulated: boolean): string =>
  `${standing === 'current' ? verdict : standing}${simulated ? ' (simulated)' : ''}`;

/** The field of `metrics` that holds a figure as the certificate prints it. */
export const textField = (figure: 'value' | 'predicted' | 'limits', units: UnitSystem): string =>
  `${figure}_text_${units}`;

const MAX_UID_LENGTH = 40;

/** The uid of a bench's live dashboard. A name too long for Grafana is cut, and told from others by its FNV-1a hash. */
export function dashboardUid(bench: string): string {
  const uid = `bench-${bench}`;
  if (uid.length <= MAX_UID_LENGTH) return uid;
  const hash = [...bench].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5);
  return `${uid.slice(0, MAX_UID_LENGTH - 8)}${(hash >>> 0).toString(16).padStart(8, '0')}`;
}

/**
 * `run_states` and `metric_states` are only ever added to, because InfluxDB 3 Core may keep the old value of a point
 * that is written again. A revision has a slot of this many nanoseconds, with a later one for each later standing. So
 * the last point of a slot is the one that holds.
 */
export const SLOT_NS = 4;
const SLOTS_PER_US = 1000 / SLOT_NS;

/** None is 0, so a time range that ends on a whole microsecond never parts a slot's points. */
const NS_IN_SLOT: Readonly<Record<Standing, number>> = { current: 1, void: 2, superseded: 3 };

/**
 * The `block` tag and the nanoseconds of a revision's points, by the ledger entry that sealed it. No two revisions share
 * both, though they start together. A tag for each run would do as well, but would make a series of every run's every metric.
 */
export const slotOf = (position: number, standing: Standing) => ({
  block: String(Math.floor(position / SLOTS_PER_US)),
  ns: (position % SLOTS_PER_US) * SLOT_NS + NS_IN_SLOT[standing],
});

/** The name of a field or tag that is written once for each language and system of units. */
export const wordedName = (name: 'caption' | 'trend', { language, units }: DisplayOptions): string =>
  `${name}_${language}_${units}`;

export const PLOTTED = ['value', 'predicted', 'limit_min', 'limit_max'] as const;

/** The field of `metric_states` that holds a figure in the unit that its trend's title names. */
export const plotField = (figure: (typeof PLOTTED)[number], units: UnitSystem): string => `${figure}_plot_${units}`;

/** The fields of `extremes`, each with the span of time whose least and greatest samples it holds. */
export const EXTREME_SPANS_MS = { second: 1000, minute: 60_000 } as const;
