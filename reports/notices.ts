import type { OwnTerms } from '../core/run/result.js';
import type { Language } from '../core/wording/language.js';
import { termLabel, valueLabel } from '../core/wording/terms.js';
import type { Change, DocumentOptions } from './document.js';
import type { Sheet } from './layout/sheet.js';
import { BODY, COLOUR, lineHeight, SMALL, STRONG } from './layout/style.js';
import { FRAME_WORDING } from './wording/frame.js';
import { WORDING } from './wording/index.js';

/** What a reader must know before the verdict. */
export interface Notice {
  readonly heading: string;
  readonly text: string;
}

/** Shared by all the notices, so that the verdict stays on the first page. */
const MOST_LINES = 7;
const PADDING = { x: 10, y: 5 };

const lookUp = (table: Readonly<Record<string, string>>, key: string) =>
  Object.hasOwn(table, key) ? table[key] : undefined;

function changeText({ what, label, from, to }: Change, language: Language, terms?: OwnTerms): string {
  const words = WORDING[language];
  const detail = lookUp({ ...words.detail, verdict: words.verdictLabel }, what);
  const show = (value: string | null) => {
    if (value === null) return what === 'marks' ? words.marks.none : words.notStated;
    if (what === 'verdict') return lookUp(words.verdict, value) ?? value;
    if (what === 'procedure') return termLabel(value, language, terms);
    return detail ? value : valueLabel(what, value, language);
  };
  return FRAME_WORDING[language].notice.change(
    detail ?? label ?? termLabel(what, language, terms),
    show(from),
    show(to),
  );
}

function noticesOf({ voided, supersededBy, amends, display }: DocumentOptions, language: Language): Notice[] {
  const words = FRAME_WORDING[language].notice;
  const notices: Notice[] = [];
  if (voided !== undefined) notices.push({ heading: words.voided, text: words.reason(voided) });
  if (supersededBy !== undefined) notices.push({ heading: words.superseded, text: words.supersededBy(supersededBy) });
  if (amends) {
    const lines = [
      words.reason(amends.reason),
      ...amends.changes.map((change) => changeText(change, language, display?.terms)),
    ];
    notices.push({ heading: words.amendment(amends.number), text: lines.join('\n') });
  }
  return notices;
}

/** Boxes for the first page; those in `more` have one line of text. Gives back the notices that had to be cut short. */
export function drawNotices(
  sheet: Sheet,
  options: DocumentOptions,
  language: Language,
  more: readonly Notice[] = [],
): Notice[] {
  const long = noticesOf(options, language);
  const notices = [...long, ...more];
  const [left, width] = [sheet.left + PADDING.x, sheet.width - 2 * PADDING.x];
  const most = Math.floor(MOST_LINES / Math.max(1, long.length));
  const tooLong = notices.filter(
    ({ heading, text }) => sheet.wrap(text, width, BODY).length > most || sheet.widthOf(heading, STRONG) > width,
  );
  for (const notice of notices) {
    const top = sheet.y;
    let y = sheet.writeLines(sheet.abridge(notice.heading, width, STRONG), left, top + PADDING.y, STRONG);
    y = sheet.writeLines(sheet.abridge(notice.text, width, BODY, most), left, y, BODY);
    if (tooLong.includes(notice)) y = sheet.writeLines([FRAME_WORDING[language].notice.continued], left, y, SMALL);
    const height = y + PADDING.y - 1.5 - top;
    sheet.doc.rect(sheet.left, top, sheet.width, height).lineWidth(0.7).stroke(COLOUR.ink);
    sheet.doc.rect(sheet.left, top, 3.5, height).fill(COLOUR.ink);
    sheet.y += height + 6;
  }
  return tooLong;
}

export function drawNoticesInFull(sheet: Sheet, notices: readonly Notice[]): void {
  for (const { heading, text } of notices) {
    sheet.heading(heading, 2 * lineHeight(BODY));
    sheet.paragraph(text);
  }
}
