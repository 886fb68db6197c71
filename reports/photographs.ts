import type { Remark } from '../core/run/remarks.js';
import type { Language } from '../core/wording/language.js';
import type { Sheet } from './layout/sheet.js';
import { BODY, COLOUR, lineHeight, SMALL } from './layout/style.js';
import { drawTable } from './layout/table.js';
import { drawPicture, fitted } from './pictures/draw.js';
import type { Picture } from './pictures/picture.js';
import { REMARK_WORDING } from './wording/remarks.js';

export interface PrintedRemark extends Remark {
  /** In a document on several runs: the one that it is on. */
  readonly run?: string;
  /** Reads the photograph. Undefined where it is lost or has changed. */
  picture(): Picture | undefined;
}

export interface PhotoRoom {
  readonly most: number;
  readonly columns: number;
}

/** Of all the photographs in one document. */
const MOST_BYTES = 64 * 2 ** 20;
const [GAP, ABOVE_CAPTION] = [12, 4];

const minuteOf = ({ at }: Remark) => at.slice(0, 16).replace('T', ' ');

function withinRoom(photos: readonly PrintedRemark[], most: number) {
  const shown: { remark: PrintedRemark; picture: Picture | undefined }[] = [];
  let bytes = 0;
  for (const remark of photos.slice(0, most)) {
    const picture = remark.picture();
    bytes += picture?.stream.length ?? 0;
    if (bytes > MOST_BYTES) break;
    shown.push({ remark, picture });
  }
  return shown;
}

/** Remarks in a table, then photographs in rows, each over its caption. One that has no room keeps its caption, in the table. */
export function drawPhotographs(
  sheet: Sheet,
  remarks: readonly PrintedRemark[],
  language: Language,
  { most, columns }: PhotoRoom,
): void {
  const words = REMARK_WORDING[language];
  const photos = remarks.filter(({ photo }) => photo);
  const shown = withinRoom(photos, most);
  const textOf = (remark: PrintedRemark) =>
    [remark.photo && words.photo(photos.indexOf(remark) + 1), remark.text_lost ? words.lostText : remark.text]
      .filter(Boolean)
      .join('. ');
  const whenOf = (remark: PrintedRemark) =>
    [minuteOf(remark), remark.run, remark.during_run && words.during].filter(Boolean).join(', ');
  const rows = [...remarks.filter(({ photo }) => !photo), ...photos.slice(shown.length)];
  const [when, by, what] = words.columns;
  drawTable<PrintedRemark>(sheet, {
    title: words.title,
    rows,
    columns: [
      { heading: when, width: 20, cell: whenOf },
      { heading: by, width: 18, cell: (remark) => remark.by },
      { heading: what, width: 62, cell: textOf },
    ],
  });
  // A table that is cut short must not lose an operator's words.
  for (const remark of rows.length > sheet.room.rows ? rows : [])
    sheet.shortened.add(`${whenOf(remark)}, ${remark.by}: ${textOf(remark)}`);

  const width = (sheet.width - GAP * (columns - 1)) / columns;
  for (let first = 0; first < shown.length; first += columns) {
    const cells = shown.slice(first, first + columns).map(({ remark, picture }) => {
      const hash = `SHA-256\u00a0${remark.photo?.sha256.slice(0, 12)}…`;
      const source = [remark.by, whenOf(remark), words.entry(remark.entry), hash].join(' · ');
      const text = picture ? textOf(remark) : `${textOf(remark)} ${words.lostPhoto}`;
      return {
        picture,
        size: picture ? fitted(picture, { width, height: 0.85 * width }) : [0, 0],
        caption: sheet.fit(text, width, BODY, Math.min(20, sheet.room.lines)),
        source: sheet.fit(source, width, SMALL, Math.min(10, sheet.room.lines)),
      };
    });
    const tallest = Math.max(...cells.map(({ size }) => size[1]));
    const below = cells.map((cell) => cell.caption.length * lineHeight(BODY) + cell.source.length * lineHeight(SMALL));
    const height = tallest + ABOVE_CAPTION + Math.max(...below);
    if (first === 0 && rows.length === 0) sheet.heading(words.title, height + GAP);
    if (!sheet.reserve(GAP / 2 + height)) sheet.y += GAP / 2;
    for (const [index, { picture, size, caption, source }] of cells.entries()) {
      const [x, y] = [sheet.left + index * (width + GAP), sheet.y + tallest - size[1]];
      if (picture) {
        drawPicture(sheet, picture, x, y, size);
        sheet.doc.rect(x, y, size[0], size[1]).lineWidth(0.4).stroke(COLOUR.rule);
      }
      sheet.writeLines(source, x, sheet.writeLines(caption, x, sheet.y + tallest + ABOVE_CAPTION, BODY), SMALL);
    }
    sheet.y += height;
  }
  if (shown.length < photos.length) sheet.paragraph(words.fewer(photos.length - shown.length), SMALL);
}
