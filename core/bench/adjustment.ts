import type { Adjustments } from '../run/result.js';
import type { ChannelSpec } from './bench.js';

/** A channel's last zeroing and calibration. A zeroing no longer stands once someone has written another tare. */
export function adjustmentsOf({ zeroed, calibrated, conversion, unit }: ChannelSpec): Adjustments {
  const tare = conversion && conversion.tareSeconds === undefined ? conversion.tare * unit.factor : Number.NaN;
  const stands = zeroed && Math.abs(zeroed.tare - tare) <= 1e-9 * Math.abs(tare);
  return {
    ...(stands && { zeroed: { at: zeroed.at, by: zeroed.by ?? null, tare: zeroed.tare } }),
    ...(calibrated && {
      calibrated: {
        at: calibrated.at,
        by: calibrated.by ?? null,
        against: calibrated.against,
        points: calibrated.points.length,
      },
    }),
  };
}
