import { line, type Pen } from './chart.js';
import type { Sheet } from './sheet.js';
import { COLOUR, lineHeight, SMALL } from './style.js';

export interface LegendEntry {
  readonly label: string;
  /** Draws a sample between `from` and `to`, centred on the height `y`. */
  sample(from: number, to: number, y: number): void;
}

export const lineEntry = (sheet: Sheet, label: string, pen: Pen): LegendEntry => ({
  label,
  sample: (from, to, y) => line(sheet, [from, y], [to, y], pen),
});

const STYLE = { ...SMALL, colour: COLOUR.ink };
const SAMPLE = 18;
/** More would be taller than the plot. */
const MOST_ENTRIES = 14;
const [AFTER_SAMPLE, AFTER_ENTRY] = [4, 12];

/** Flows entries into rows that start at `left`. Labels stand here, not in the plot, where they could hide the data. */
export function layOutLegend(sheet: Sheet, entries: readonly LegendEntry[], left: number, right = sheet.right) {
  let [x, row] = [left, 0];
  const rest: LegendEntry = { label: `… (+${entries.length - MOST_ENTRIES + 1})`, sample() {} };
  const shown = entries.length > MOST_ENTRIES ? [...entries.slice(0, MOST_ENTRIES - 1), rest] : entries;
  const placed = shown.map(({ label, sample }) => {
    const [text] = sheet.abridge(label, right - left - SAMPLE - AFTER_SAMPLE, STYLE);
    const width = SAMPLE + AFTER_SAMPLE + sheet.widthOf(text, STYLE);
    if (x > left && x + width > right) [x, row] = [left, row + 1];
    const entry = { text, sample, x, row };
    x += width + AFTER_ENTRY;
    return entry;
  });
  return {
    height: (row + 1) * lineHeight(STYLE),
    draw(top: number): void {
      for (const entry of placed) {
        const y = top + entry.row * lineHeight(STYLE);
        entry.sample(entry.x, entry.x + SAMPLE, y + 4.4);
        sheet.write(entry.text, entry.x + SAMPLE + AFTER_SAMPLE, y, STYLE);
      }
    },
  };
}
