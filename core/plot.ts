import type { Series } from './recording.js';
import type { EventKind } from './result.js';

/** What to draw of a run, against time. Analysis says what; a report or a page decides how. All values are in SI. */
export interface Plot {
  /** Names here are channels or terms: `termLabel` gives their words. */
  readonly name: string;
  readonly unit: string;
  readonly from_s: number;
  readonly to_s: number;
  /** Measured curves come whole: thin them to the width drawn. */
  readonly curves: readonly (Series & { readonly name: string; readonly role: 'measured' | 'predicted' })[];
  readonly events: readonly { readonly kind: EventKind; readonly start_s: number; readonly end_s: number }[];
  readonly peaks: readonly { readonly metric: string; readonly at_s: number; readonly value: number }[];
  readonly levels: readonly {
    readonly metric: string;
    readonly role: 'min' | 'max' | 'predicted';
    readonly value: number;
  }[];
}
