import { DEFAULT_DISPLAY, type DisplayOptions } from '../core/wording/display.js';
import { attach } from './attach.js';
import { drawAuthorisation } from './authorisation.js';
import type { DocumentOptions, Rendered } from './document.js';
import { drawFurniture, drawLetterhead, drawTitle, type Mark } from './layout/furniture.js';
import { Sheet } from './layout/sheet.js';
import type { Field } from './layout/table.js';
import { drawNotices, drawNoticesInFull, type Notice } from './notices.js';
import { drawProvenance } from './provenance.js';
import { FRAME_WORDING, type FrameWording } from './wording/frame.js';

/** In the document's language. */
export interface Opening {
  readonly title: string;
  readonly subtitle: string;
  /** Whether any of its data is. */
  readonly simulated: boolean;
  /** Its own, of one line each, after those that the options give. */
  readonly notices?: readonly Notice[];
}

/** In the document's language. */
export interface Closing {
  /** Rows for the provenance table, besides those that the options give. */
  readonly provenance?: readonly Field[];
  /** The frame adds that no accreditation is claimed. */
  readonly statements: readonly string[];
  /** Who ran the tests. Absent: only the authoriser is named. */
  readonly testedBy?: string;
  /** Such as "End of certificate". */
  readonly end: string;
}

/** An open document: draw its body on `sheet`, then give it to `closeFrame`. */
export interface Frame {
  readonly sheet: Sheet;
  readonly display: DisplayOptions;
  readonly issuedAt: Date;
  readonly options: DocumentOptions;
  readonly opening: Opening;
  readonly words: FrameWording;
  /** Those that were too long for the first page. */
  readonly abridged: readonly Notice[];
}

function numberOf({ number, authorisedBy }: DocumentOptions, words: FrameWording): string {
  if (number === undefined) return words.unnumbered;
  return authorisedBy ? words.number(number) : words.draftOf(number);
}

function marksOf({ options, opening, words: { mark } }: Frame): Mark[] {
  const { voided, supersededBy, authorisedBy } = options;
  const withdrawn = [
    ...(voided === undefined ? [] : [mark.voided]),
    ...(supersededBy === undefined ? [] : [mark.superseded(supersededBy)]),
  ];
  const simulated = withdrawn.length > 0 ? mark.simulatedShort : mark.simulated;
  return [
    ...[...withdrawn, ...(opening.simulated ? [simulated] : [])].map((text) => ({ text, solid: true })),
    ...(authorisedBy ? [] : [{ text: mark.draft, solid: false }]),
  ];
}

/** Starts the first page: letterhead, title, and any notice that the document amends another or no longer stands. */
export function openFrame(options: DocumentOptions, opening: Opening): Frame {
  const { display = DEFAULT_DISPLAY, paper = 'A4', issuedAt = new Date(), laboratory } = options;
  const words = FRAME_WORDING[display.language];
  const number = numberOf(options, words);
  const sheet = Sheet.open({
    title: `${opening.title}, ${number}`,
    author: laboratory?.name,
    paper,
    language: display.language,
    createdAt: issuedAt,
  });
  drawLetterhead(sheet, laboratory, number);
  drawTitle(sheet, opening.title, opening.subtitle);
  const abridged = drawNotices(sheet, options, display.language, opening.notices);
  return { sheet, display, issuedAt, options, opening, words, abridged };
}

/** Adds provenance, statements, authorisation and the end mark, numbers and marks the pages, attaches and signs. */
export async function closeFrame(frame: Frame, closing: Closing): Promise<Rendered> {
  const { sheet, options, opening, words, issuedAt: at } = frame;
  const { laboratory, attachments = [], signer, authorisedBy } = options;
  drawNoticesInFull(sheet, frame.abridged);
  drawProvenance(frame, closing.provenance ?? []);
  drawAuthorisation(frame, closing);
  drawFurniture(sheet, {
    title: laboratory ? `${opening.title} · ${laboratory.name}` : opening.title,
    number: numberOf(options, words),
    footer: words.footer,
    marks: marksOf(frame),
    pageLabel: words.page,
  });
  attach(sheet.doc, attachments, at);
  // It tells `verify` that the ledger must know this very file.
  if (authorisedBy && options.number) Object.assign(sheet.doc.info, { IssuedAs: options.number });
  if (!signer) return sheet.close();
  const { addSignaturePlaceholder, signPdf } = await import('./signing/index.js');
  addSignaturePlaceholder(sheet.doc, { signer, at, name: authorisedBy?.name });
  const { pdf, warnings } = await sheet.close();
  return { pdf: await signPdf(pdf, signer, at), warnings };
}
