import { RIG_FINDINGS } from '../../rigs/index.js';
import { ACQUISITION_WORDING } from './acquisition.js';
import { ANALYSIS_WORDING } from './analysis.js';
import { PART_WORDING } from './parts.js';
import { READING_WORDING } from './reading.js';
import { WINDOW_WORDING } from './windows.js';

/**
 * Every finding's code and words, by reason. `{name}` is filled from its details, `{channel}` with its channel, and
 * `{term}` with the label of the metric named in `details.term`. Stored results name these reasons, so none is removed.
 */
export const FINDING_WORDING = {
  ...ACQUISITION_WORDING,
  ...ANALYSIS_WORDING,
  ...READING_WORDING,
  ...WINDOW_WORDING,
  ...PART_WORDING,
  ...RIG_FINDINGS,
};

export type FindingReason = keyof typeof FINDING_WORDING;
