import { textIn } from '../core/wording/language.js';
import { BODY, COLOUR, lineHeight, SMALL, STRONG, type TextStyle } from './layout/style.js';
import type { Closing, Frame } from './open-document.js';

const STATEMENT = { size: 7.8 };
const NAME = { ...STRONG, size: 9.5 };
const [GAP, ABOVE, ROOM_TO_SIGN, END_MARK] = [30, 12, 24, 40];

/** A date and time as documents give them. */
export const utc = (date: Date): string => `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;

interface Block {
  readonly texts: readonly (readonly [string, TextStyle])[];
  /** A draft offers no line to sign on: ink would not issue it. */
  readonly signed: boolean;
}

function blocksOf({ options: { authorisedBy }, words, display, issuedAt }: Frame, testedBy?: string): Block[] {
  const block = (role: string, name: string, ...more: (string | undefined)[]): Block => ({
    texts: [[role, SMALL], [name, NAME], ...more.flatMap((text) => (text ? [[text, BODY] as const] : []))],
    signed: authorisedBy !== undefined,
  });
  const role = authorisedBy?.role && textIn(authorisedBy.role, display.language);
  return [
    ...(testedBy === undefined ? [] : [block(words.testedBy, testedBy)]),
    authorisedBy
      ? block(words.authorisedBy, authorisedBy.name, role, words.issuedOn(utc(issuedAt)))
      : block(words.authorisedBy, words.notAuthorised, words.draftCaption),
  ];
}

/** The statements, who stands behind them, and the mark that shows no page is missing: all on one page. */
export function drawAuthorisation(frame: Frame, { statements, testedBy, end }: Closing): void {
  const { sheet, words } = frame;
  const width = (sheet.width - GAP) / 2;
  const blocks = blocksOf(frame, testedBy).map(({ texts, signed }) => {
    const wrapped = texts.map(([text, style]) => ({ lines: sheet.abridge(text, width, style, 12), style }));
    const height = wrapped.reduce((sum, { lines, style }) => sum + lines.length * lineHeight(style), 0);
    return { wrapped, signed, height: height + (signed ? ROOM_TO_SIGN : 0) };
  });
  const height = ABOVE + Math.max(...blocks.map((block) => block.height));
  const all = [...statements, words.accreditation];
  const above = all.reduce((sum, text) => sum + sheet.heightOf(text, STATEMENT), 0);
  sheet.heading(words.section.statements, above + height + END_MARK);
  for (const statement of all) sheet.paragraph(statement, STATEMENT);

  sheet.reserve(height + END_MARK);
  const foot = sheet.y + height;
  for (const [index, { wrapped, signed }] of blocks.entries()) {
    const x = sheet.left + index * (width + GAP);
    wrapped.reduce((y, { lines, style }) => sheet.writeLines(lines, x, y, style), sheet.y + ABOVE);
    if (!signed) continue;
    sheet.rule(foot, COLOUR.ink, 0.5, x, x + width);
    sheet.write(words.signHere, x, foot + 3, SMALL);
  }
  sheet.write(`— ${end} —`, sheet.left + sheet.width / 2, foot + 26, { ...STRONG, colour: COLOUR.muted }, 'centre');
  sheet.y = foot + END_MARK;
}
