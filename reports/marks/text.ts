import { hasMarks } from '../../core/run/marks.js';
import type { Event, Result } from '../../core/run/result.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { unbroken } from '../layout/sheet.js';
import type { Notice } from '../notices.js';
import { seconds } from '../page.js';
import { WORDING } from '../wording/index.js';

interface Shown {
  readonly result: Result;
  readonly display: DisplayOptions;
}

/** A sentence for each mark. */
export function marksText(shown: Shown): string[] {
  const { display } = shown;
  const { language } = display;
  const words = WORDING[language].marks;
  const { events = [], exclude = [], window } = shown.result.marks ?? {};
  const at = (time: number) => unbroken(seconds(shown, time));
  return [
    ...events.map(({ kind, from_s, to_s }) =>
      to_s === undefined
        ? words.onset(labelIn(kind, display), at(from_s))
        : words.onsetAndEnd(labelIn(kind, display), at(from_s), at(to_s)),
    ),
    ...exclude.map(({ channel, from_s, to_s }) => words.exclude(labelIn(channel, display), at(from_s), at(to_s))),
    ...(window ? [words.window(at(window.from_s), at(window.to_s))] : []),
  ];
}

/** What kind it is, when it was, and what fixed its onset. */
export function eventText(shown: Shown, { kind, start_s, end_s, onset_rule }: Event): string {
  const { display } = shown;
  const { language } = display;
  const words = WORDING[language];
  const span = start_s === null || end_s === null ? '' : words.span(seconds(shown, start_s), seconds(shown, end_s));
  return `${labelIn(kind, display)}. ${span}\n${words.onset[onset_rule]}`;
}

/** For the first page. The automatic verdict is in the heading, which a crowded page does not cut short. */
export function markedNotices({ result: { marks, unmarked, verdict }, display }: Shown): Notice[] {
  if (!hasMarks(marks)) return [];
  const words = WORDING[display.language];
  const { notice } = words.marks;
  if (unmarked && unmarked.verdict !== verdict) {
    return [{ heading: notice.differs(words.verdict[unmarked.verdict]), text: notice.see }];
  }
  return [{ heading: notice.marked, text: unmarked ? `${notice.same} ${notice.see}` : notice.see }];
}
