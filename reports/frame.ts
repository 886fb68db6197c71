import { DEFAULT_DISPLAY } from '../core/wording/display.js';
import { attach } from './attach.js';
import { drawAuthorisation } from './authorisation.js';
import type { DocumentOptions, Rendered } from './document.js';
import { drawFurniture, drawLetterhead, drawTitle, type Mark } from './layout/furniture.js';
import { Sheet, UNLIMITED } from './layout/sheet.js';
import { drawNotices, drawNoticesInFull } from './notices.js';
import type { Closing, Frame, Opening } from './open-document.js';
import { drawProvenance } from './provenance.js';
import { DEMO_LABORATORY } from './wording/demo.js';
import { FRAME_WORDING, type FrameWording } from './wording/frame.js';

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
export function openFrame(given: DocumentOptions, opening: Opening): Frame {
  const { display = DEFAULT_DISPLAY, paper = 'A4', issuedAt = new Date(), demo } = given;
  const laboratory = given.laboratory ?? (demo && opening.simulated ? DEMO_LABORATORY[display.language] : undefined);
  const options = { ...given, laboratory };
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

/** Draws provenance, statements, authorisation and the end mark, after which the pages can be counted. */
export function endFrame(open: Frame, closing: Closing): Frame {
  drawNoticesInFull(open.sheet, open.abridged);
  open.sheet.room = UNLIMITED;
  const attachments = [...(open.options.attachments ?? []), ...(closing.annexes?.() ?? [])];
  const frame = { ...open, options: { ...open.options, attachments } };
  drawProvenance(frame, closing.provenance ?? []);
  drawAuthorisation(frame, closing);
  return frame;
}

export const closeFrame = (frame: Frame, closing: Closing): Promise<Rendered> => finishFrame(endFrame(frame, closing));

/** Numbers and marks the pages of a frame that has ended, attaches and signs. */
export async function finishFrame(frame: Frame): Promise<Rendered> {
  const { sheet, options, opening, words, issuedAt: at } = frame;
  const { laboratory, attachments = [], signer, authorisedBy } = options;
  drawFurniture(sheet, {
    title: laboratory ? `${opening.title} · ${laboratory.name}` : opening.title,
    number: numberOf(options, words),
    footer: words.footer,
    marks: marksOf(frame),
    pageLabel: words.page,
  });
  await attach(sheet.doc, attachments, at);
  // It tells `verify` that the ledger must know this very file.
  if (authorisedBy && options.number) Object.assign(sheet.doc.info, { IssuedAs: options.number });
  if (!signer) return sheet.close();
  const { addSignaturePlaceholder, signingTime, signPdf } = await import('./signing/index.js');
  const signedAt = signingTime(signer, at);
  addSignaturePlaceholder(sheet.doc, { signer, at: signedAt, name: authorisedBy?.name });
  const { pdf, warnings } = await sheet.close();
  return { pdf: await signPdf(pdf, signer, signedAt), warnings };
}
