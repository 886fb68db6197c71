import type { Verdict } from '../run/result.js';
import type { UnitSystem } from '../wording/display.js';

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
