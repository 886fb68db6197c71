import { adjustmentsOf } from '../../core/bench/adjustment.js';
import { type Bench, roleOf } from '../../core/bench/bench.js';
import { isCommand } from '../../core/bench/channels.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Instrument } from '../../core/run/result.js';
import type { Flaw } from '../accounting/flaws.js';

/** Commands have no accuracy to declare. */
export const isMeasuring = (bench: Bench, channel: string): boolean => !isCommand(roleOf(bench, channel));

export function instrumentOf(
  bench: Bench,
  channel: string,
  recorded: Pick<Instrument, 'unit' | 'samples' | 'rate_hz'>,
  /** Its values came from raw readings by the bench file's conversion. Finished values owe nothing to its zero. */
  converted = false,
): Instrument {
  const spec = bench.channels.get(channel);
  return {
    channel,
    ...recorded,
    sensor: spec?.sensor ?? null,
    range: spec?.range ?? null,
    accuracy: spec?.accuracy?.text ?? null,
    project_default: spec?.projectDefault ?? false,
    calibration: spec?.calibration ?? null,
    ...(spec && converted && adjustmentsOf(spec)),
  };
}

/** What had to be assumed about the sensors that the metrics came from. */
export function assumptionsAbout(bench: Bench, channels: readonly string[]): Finding[] {
  const measuring = channels.filter((channel) => isMeasuring(bench, channel));
  const unknown = measuring.filter((channel) => !bench.channels.get(channel)?.accuracy);
  const uncalibrated = measuring.filter(
    (channel) => !unknown.includes(channel) && !bench.channels.get(channel)?.calibration,
  );
  const about = (reason: 'no-accuracy' | 'no-calibration', list: string[]) =>
    list.length > 0 ? [finding(reason, { details: { channels: list.join(', ') } })] : [];
  return [...about('no-accuracy', unknown), ...about('no-calibration', uncalibrated)];
}

/** Whether a sensor's calibration held on the day of the test (YYYY-MM-DD, in UTC; null when unknown). */
export function calibrationFlaw(bench: Bench, channel: string, day: string | null): Omit<Flaw, 'touches'> | undefined {
  const calibration = bench.channels.get(channel)?.calibration;
  if (!calibration || (day !== null && calibration.date <= day && day <= calibration.due)) return undefined;
  const reason =
    day === null ? 'calibration-undated' : day > calibration.due ? 'calibration-overdue' : 'calibration-later';
  return { reason, channel, effect: 'inconclusive', details: { ...calibration, day: day ?? '' } };
}
