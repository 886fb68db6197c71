import type { DisplayOptions } from '../core/wording/display.js';
import type { Attachment, DocumentOptions } from './document.js';
import type { Sheet } from './layout/sheet.js';
import type { Field } from './layout/table.js';
import type { Notice } from './notices.js';
import type { FrameWording } from './wording/frame.js';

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
  /** Files that hold what the pages had no room for. Asked for once the body is drawn. */
  annexes?(): readonly Attachment[];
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
