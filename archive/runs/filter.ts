import type { Verdict } from '../../core/run/result.js';

/** All that is given must hold. It is held against each run's latest revision, except for the sensor. */
export interface RunFilter {
  readonly bench?: string;
  readonly procedure?: string;
  /** Specimen, operator and sensor match whatever their case and accents. */
  readonly specimen?: string;
  readonly operator?: string;
  readonly campaign?: string;
  readonly verdict?: Verdict;
  /** The run began at or after `fromUs` and at or before `toUs`. A run with no date matches neither. */
  readonly fromUs?: number;
  readonly toUs?: number;
  /** A serial number, a channel or a calibration certificate that any revision names. */
  readonly sensor?: string;
  /** With `sensor`: only runs that are not known to precede its last calibration. */
  readonly sinceCalibration?: boolean;
  /** Only so many, the most recent. */
  readonly limit?: number;
}
