import { findingMessage } from '../run/findings.js';
import type { Tally } from '../run/selection.js';
import { type DisplayOptions, withTerms } from '../wording/display.js';
import { verdictReasons } from '../wording/verdict-text.js';
import type { LongTest, PlacedCheck, PlacedFinding } from './long-test.js';

const WORDS = {
  en: {
    cycle: (number: number, part: number) => `cycle ${number}, in part ${part}`,
    part: (part: number) => `part ${part}`,
    of: (count: number, total: number) => `${count} of ${total}`,
    times: (count: number) => `${count} in all`,
  },
  es: {
    cycle: (number: number, part: number) => `ciclo ${number}, en la parte ${part}`,
    part: (part: number) => `parte ${part}`,
    of: (count: number, total: number) => `${count} de ${total}`,
    times: (count: number) => `${count} en total`,
  },
};

/** So that the verdict fits on a report's first page. */
const MOST_REASONS = 5;

/** The cycle and the part that a check or a finding is of. Undefined for one of the whole test. */
export function placeText(
  { result }: LongTest,
  { event, part }: PlacedCheck | PlacedFinding,
  { language }: DisplayOptions,
): string | undefined {
  if (part === null) return undefined;
  const { number, kind } = result.events[event ?? -1] ?? {};
  return number === undefined || kind === 'run' ? WORDS[language].part(part) : WORDS[language].cycle(number, part);
}

const followedBy = (sentence: string, ...remarks: (string | false | undefined)[]): string =>
  remarks.some(Boolean) ? `${sentence.replace(/\.$/, '')} (${remarks.filter(Boolean).join('; ')}).` : sentence;

export const findingText = (test: LongTest, { item, count }: Tally<PlacedFinding>, display: DisplayOptions): string =>
  followedBy(
    findingMessage(item, withTerms(display, test.result)),
    placeText(test, item, display),
    count > 1 && WORDS[display.language].times(count),
  );

/** A requirement's worst value, where it came, and how many had the same outcome. */
export function requirementText(
  test: LongTest,
  { item, count, total }: Tally<PlacedCheck>,
  display: DisplayOptions,
  unbroken?: (text: string) => string,
): string {
  const alone = { ...test.result, verdict: item.verdict, checks: [item], findings: [] };
  const [sentence] = verdictReasons({ result: alone, display }, unbroken);
  return followedBy(sentence, placeText(test, item, display), total > 1 && WORDS[display.language].of(count, total));
}

/** The findings and requirements that gave a long test its verdict. */
export function longTestReasons(
  test: LongTest,
  display: DisplayOptions,
  unbroken?: (text: string) => string,
): string[] {
  const findings = test.findings.filter(({ item }) => item.effect === test.verdict);
  const requirements = test.requirements.filter(({ item }) => item.verdict === test.verdict);
  return [
    ...findings.map((one) => findingText(test, one, display)),
    ...requirements.map((one) => requirementText(test, one, display, unbroken)),
  ].slice(0, MOST_REASONS);
}
