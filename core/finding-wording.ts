import { ACQUISITION_WORDING } from './finding-wording-acquisition.js';
import { ANALYSIS_WORDING } from './finding-wording-analysis.js';

/**
 * Every finding's code and words, by reason. `{name}` is filled from its details, `{channel}` with its channel, and
 * `{term}` with the label of the metric named in `details.term`. Stored results name these reasons, so none is removed.
 */
export const FINDING_WORDING = { ...ACQUISITION_WORDING, ...ANALYSIS_WORDING };

export type FindingReason = keyof typeof FINDING_WORDING;
