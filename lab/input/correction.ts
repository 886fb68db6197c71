import type { RunOptions } from './details.js';
import type { MarkOptions } from './marks.js';

export interface CorrectionOptions extends RunOptions, MarkOptions {
  /** Drop the run's marks. Without it, `mark`, `exclude` and `window` each replace only their own. */
  readonly clearMarks?: boolean;
  /** Details to drop before the others are applied, by their stored names: `serial_number`, `settings`. */
  readonly clear?: readonly string[];
}
