import type { Batch } from './source.js';

/** The channel in which an agent owns up to a loss: one sample at each end of the gap, whose value is the count. */
export const DROPPED_CHANNEL = 'dropped_samples';

/** An unbroken stretch of samples that a full spool could not take. */
export interface Loss {
  /** Counted over all channels. */
  readonly samples: number;
  /** The times of the first and the last of them. */
  readonly fromUs: number;
  readonly toUs: number;
}

/** A loss with more batches added to it; the same one if they hold no sample. */
export function withLost(before: Loss | undefined, batches: readonly Batch[]): Loss | undefined {
  let loss = before;
  for (const { timesUs, columns } of batches.flatMap(({ blocks }) => blocks)) {
    for (const [row, timeUs] of timesUs.entries()) {
      const samples = columns.filter(({ values }) => !Number.isNaN(values[row])).length;
      if (samples === 0) continue;
      loss = {
        samples: (loss?.samples ?? 0) + samples,
        fromUs: Math.min(loss?.fromUs ?? timeUs, timeUs),
        toUs: Math.max(loss?.toUs ?? timeUs, timeUs),
      };
    }
  }
  return loss;
}

/** As ordinary samples, the loss reaches the journal, InfluxDB and every run that holds an end of the gap. */
export function noticeOf({ samples, fromUs, toUs }: Loss): Batch {
  const timesUs = Float64Array.from(new Set([fromUs, toUs]));
  const columns = [{ name: DROPPED_CHANNEL, unit: '', values: timesUs.map(() => samples) }];
  return { untilUs: toUs, blocks: [{ timesUs, columns }] };
}

const utc = (timeUs: number): string =>
  new Date(Math.floor(timeUs / 1000)).toISOString().replace('Z', `${String(timeUs % 1000).padStart(3, '0')}Z`);

export const describeLoss = ({ samples, fromUs, toUs }: Loss): string =>
  `${samples} samples from ${utc(fromUs)} to ${utc(toUs)}`;
