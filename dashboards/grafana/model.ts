import type { Bench } from '../../core/bench/bench.js';
import type { OwnTerms } from '../../core/run/result.js';
import type { InfluxSettings } from '../../core/site/site.js';
import type { DisplayOptions } from '../../core/wording/display.js';

/** A bench, with what only its rig knows. */
export interface BenchView {
  readonly bench: Bench;
  /** In SI. A metric comes twice where only the data can tell whether the motion is linear or rotary. */
  readonly metrics: readonly { readonly name: string; readonly unit: string }[];
  /** The channel, the role or `delta_p` that a metric's limits are drawn on. */
  readonly plotOf: Readonly<Record<string, string>>;
  /** The bench file's labels and units, of all its procedures. */
  readonly terms: OwnTerms;
}

export interface DashboardOptions extends DisplayOptions {
  /** Where a browser finds the console, with no slash at the end. */
  readonly consoleUrl: string;
  readonly influx: InfluxSettings;
}
