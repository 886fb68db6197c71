import { decidingChecks, type Ground, groundsOf } from '../run/deciding.js';
import { findingMessage } from '../run/findings.js';
import { type Check, type Limits, type OwnTerms, type Result, worstVerdict } from '../run/result.js';
import { byRequirement, isWholeCheck, outcomesOf } from '../run/selection.js';
import { parseUnit, type Unit } from '../units.js';
import {
  type DisplayOptions,
  displayUnit,
  formatExact,
  formatLimits,
  formatQuantity,
  unitIn,
  withTerms,
} from './display.js';
import type { Language } from './language.js';
import { directed, termLabel } from './terms.js';
import { VERDICT_WORDING } from './verdict-wording.js';

/** A result, and how its reader wants it. */
interface Shown {
  readonly result: Result;
  readonly display: DisplayOptions;
}

/** Keeps a value and its unit on one line. */
type Unbroken = (text: string) => string;

/** So that the verdict fits on a certificate's first page. The tables hold the rest. */
const MOST_REASONS = 5;

/** One unit for all the values of a row, so that they can be compared by eye. */
export const unitFor = ({ display }: Shown, siUnit: string, ...values: (number | null)[]): Unit =>
  displayUnit(siUnit, Math.max(...values.map((value) => Math.abs(value ?? 0))), display.units);

const termed = ({ result, display }: Shown) => (display.terms ? display : withTerms(display, result));

/** The same for a metric or a channel, which its bench file may give a unit. */
export const unitOf = (shown: Shown, name: string, siUnit: string, ...values: (number | null)[]): Unit =>
  unitIn(name, siUnit, Math.max(...values.map((value) => Math.abs(value ?? 0))), termed(shown));

export const unitOfLimits = (
  shown: Shown,
  { metric, unit, min, max, value }: Limits & { value: number | null },
): Unit => unitOf(shown, metric, unit, min, max, value);

export const limitsText = (shown: Shown, limits: Limits & { value: number | null }): string =>
  formatLimits(limits.min, limits.max, unitOfLimits(shown, limits), shown.display.language);

/** A measured value with its U. One from a saturated sensor is shown as the lower bound that it is. */
export function measuredText(
  { result, display }: Shown,
  { metric, event, value, uncertainty, unit }: Pick<Check, 'metric' | 'event' | 'value' | 'uncertainty' | 'unit'>,
  shownIn: Unit,
): string {
  if (value === null) return VERDICT_WORDING[display.language].notMeasured;
  const bound = event !== null && result.events[event].metrics[metric]?.lower_bound ? '≥ ' : '';
  return bound + formatQuantity({ value, uncertainty, unit }, display, shownIn);
}

/** To the millisecond, in a recording of up to eleven days. */
const TIME = { decimals: 3, digits: 9, unit: parseUnit('s') };

export function wholeRecordingText(at_s: number, language: Language): string {
  const time = formatExact(Number(at_s.toFixed(TIME.decimals)), TIME.unit, language, TIME.digits);
  return VERDICT_WORDING[language].wholeRecording(`${time} s`);
}

/** A check's metric. One of the whole recording says so, and when its value came. */
export function checkLabel(check: Check, language: Language, between = ' ', terms?: OwnTerms): string {
  const metric = termLabel(directed(check.metric, check.direction), language, terms);
  return isWholeCheck(check) ? `${metric}${between}(${wholeRecordingText(check.at_s, language)})` : metric;
}

/** One sentence for a requirement: its worst event, and how many had the same outcome. */
function checkReason(shown: Shown, { check, count, total }: Ground, unbroken: Unbroken): string {
  const { display } = shown;
  const words = VERDICT_WORDING[display.language];
  const event =
    total > 1 && check.event !== null && check.value !== null
      ? ` (${words.reason.events(check.event + 1, count, total)})`
      : '';
  const metric = checkLabel(check, display.language, ' ', termed(shown).terms) + event;
  const limit = unbroken(limitsText(shown, check));
  if (check.value === null) return words.reason.notMeasured(metric, limit);
  const sentence = words.reason[check.verdict === 'pass' || check.verdict === 'fail' ? check.verdict : 'undecided'];
  return sentence(metric, unbroken(measuredText(shown, check, unitOfLimits(shown, check))), limit);
}

function reasonsFrom(
  shown: Shown,
  { findings, requirements }: ReturnType<typeof groundsOf>,
  unbroken: Unbroken,
): string[] {
  const display = termed(shown);
  const words = VERDICT_WORDING[display.language];
  const reasons = [
    ...new Set(findings.map((finding) => findingMessage(finding, display))),
    ...requirements.map((ground) => checkReason(shown, ground, unbroken)),
  ];
  if (reasons.length <= MOST_REASONS) return reasons;
  return [...reasons.slice(0, MOST_REASONS - 1), words.reason.more(reasons.length - MOST_REASONS + 1)];
}

/** The findings and checks that gave the run its verdict. */
export const verdictReasons = (shown: Shown, unbroken: Unbroken = (text) => text): string[] =>
  reasonsFrom(shown, groundsOf(shown.result), unbroken);

/** The same, with the requirements led by the one that came nearest to deciding, for a reader who has no tables. */
export const decidingReasons = (shown: Shown): string[] =>
  reasonsFrom(shown, { ...groundsOf(shown.result), requirements: decidingChecks(shown.result) }, (text) => text);

/** The one reason to give where there is room for no more. Undefined for a run with nothing to judge. */
export function decidingReason(shown: Shown): string | undefined {
  const [finding] = groundsOf(shown.result).findings;
  if (finding) return findingMessage(finding, termed(shown));
  const [ground] = decidingChecks(shown.result);
  return ground && checkReason(shown, ground, (text) => text);
}

/** How many events and requirements did not pass, for wherever they are not all listed. */
export function tallyText({ result: { checks, events }, display }: Shown): string {
  const ofEvents = [...outcomesOf(checks).values()];
  const ofRequirements = byRequirement(checks).map((all) => worstVerdict(all.map(({ verdict }) => verdict)));
  const { tally } = VERDICT_WORDING[display.language];
  const counted = (outcomes: readonly string[]) => {
    const [passed, failed] = ['pass', 'fail'].map((one) => outcomes.filter((outcome) => outcome === one).length);
    return tally.counts(passed, failed, outcomes.length - passed - failed);
  };
  return [
    ...(events.length > 1 && ofEvents.length > 0 ? [`${tally.events(ofEvents.length)}: ${counted(ofEvents)}.`] : []),
    `${tally.requirements(ofRequirements.length)}: ${counted(ofRequirements)}.`,
  ].join(' ');
}
