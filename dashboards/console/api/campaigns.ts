import type { CampaignNote, Progress } from '../../../core/history/campaign.js';
import type { TestPlan } from '../../../core/history/test-plan.js';
import type { Metric, OwnTerms } from '../../../core/run/result.js';
import type { Text } from '../../../core/wording/language.js';

/** GET /api/campaigns/:name/plan, and the body of POST /api/plans/check. */
export interface PlanText {
  readonly text: string;
}

/** GET /api/plans gives a list of these. */
export interface ShippedPlan extends PlanText {
  readonly name: string;
  readonly title: Text;
}

/** POST /api/plans/check. There is a plan only where there is no problem. */
export interface PlanCheck {
  readonly plan: TestPlan | null;
  /** `line` is from 1, and null for a problem of the whole text. */
  readonly problems: readonly { readonly line: number | null; readonly message: string }[];
}

/** POST /api/campaigns */
export interface BeginRequest extends PlanText {
  readonly name: string;
}

/** POST /api/campaigns/:name/notes */
export interface NoteRequest {
  readonly text?: string;
  /** Measurements with their units: `["Lining=12.4 mm"]`. */
  readonly wear?: readonly string[];
  readonly operator?: string;
}

export interface IssuedReport {
  readonly number: string;
  readonly state: 'in-force' | 'replaced' | 'void';
  /** It is in force, and the campaign has changed since. */
  readonly outdated: boolean;
  readonly issued_at: string;
  readonly by: string;
  /** Language, units and paper: `en si A4`. */
  readonly format: string;
}

export interface LoggedValue extends Pick<Metric, 'value' | 'unit' | 'uncertainty' | 'lower_bound'> {
  /** The graver outcome of its limits, where it does not pass them all. */
  readonly verdict?: 'fail' | 'inconclusive';
}

/** GET /api/campaigns/:name/log */
export interface CampaignLog extends Progress {
  readonly notes: readonly CampaignNote[];
  /** The metrics that the log shows. */
  readonly columns: readonly string[];
  /** For each of `stops`, what was measured for each of `columns`. */
  readonly values: readonly (readonly (LoggedValue | null)[])[];
  readonly terms: OwnTerms;
  /** Oldest first. */
  readonly reports: readonly IssuedReport[];
}
