import type { Adjustments } from '../../../core/run/result.js';

// Zeroing and calibrating. Numbers are in SI, but for a device's own readings, which are in `raw_unit`.

interface Measured {
  readonly channel: string;
  readonly unit: string;
  readonly bench_unit: string;
}

/** POST /api/benches/:bench/zero gives a Zeroing. */
export interface ZeroRequest {
  readonly channels: readonly string[];
  readonly by?: string;
  /** How long to average. */
  readonly seconds?: number;
}

export interface Zeroing {
  readonly bench: string;
  readonly at: string;
  readonly by: string | null;
  readonly channels: readonly (Measured & {
    /** What is subtracted from now on. */
    readonly tare: number;
    /** From the tare before. Null if that was measured by the agent. */
    readonly change: number | null;
    readonly sd: number;
    readonly samples: number;
    /** The tare is so large a share of the span that the sensor may have been under load. */
    readonly large: boolean;
    /** Its source was seen to go by the new bench file. */
    readonly taken_up: boolean;
  })[];
}

/** POST /api/benches/:bench/calibrate/point gives a Calibrating. */
export interface PointRequest {
  readonly channel: string;
  /** What the reference shows, with its unit: `100 bar`. */
  readonly reference: string;
  readonly seconds?: number;
}

/** POST /api/benches/:bench/calibrate/discard gives a Calibrating. */
export interface DiscardRequest {
  readonly channel: string;
  /** From 1. Absent: all. */
  readonly point?: number;
}

/** A calibration that is not saved yet. */
export interface Calibrating extends Measured {
  readonly raw_unit: string;
  readonly points: readonly {
    readonly at: string;
    readonly reading: number;
    readonly sd: number;
    readonly reference: number;
    /** The line's value less the reference. */
    readonly residual: number | null;
    readonly beyond_accuracy: boolean;
  }[];
  /** value = offset + scale × reading. Null until two points differ. */
  readonly line: { readonly scale: number; readonly offset: number } | null;
  /** Saving puts a straight line in the place of a table or a polynomial. */
  readonly replaces_curve: boolean;
}

/** POST /api/benches/:bench/calibrate saves the points taken, and gives a Calibrated. */
export interface CalibrateRequest {
  readonly channel: string;
  readonly by?: string;
  /** The reference instrument. */
  readonly against: string;
}

export interface Calibrated extends Calibrating {
  readonly at: string;
  readonly by: string | null;
  readonly against: string;
  readonly taken_up: boolean;
}

export interface SensorInfo extends Calibrating, Adjustments {
  readonly encoder: boolean;
}

/** GET /api/benches/:bench/sensors */
export interface SensorsReply {
  /** Why nothing can be saved from this console; null if it can. */
  readonly locked: 'shipped' | 'not-allowed' | null;
  readonly sensors: readonly SensorInfo[];
}
