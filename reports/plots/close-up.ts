import type { Plot } from '../../core/run/plot.js';
import { slice } from '../../core/run/recording.js';
import type { Language } from '../../core/wording/language.js';
import { type Frame, line, type Pen, type Point } from '../layout/chart.js';
import { type LegendEntry, lineEntry } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL } from '../layout/style.js';
import { WORDING } from '../wording/index.js';

interface Onset {
  readonly at_s: number;
  readonly label: string;
}

/** What makes a plot a close-up of an onset. */
export interface CloseUp {
  readonly caption: string;
  readonly onset: Onset;
  /** Where the automatic reading put an onset that a mark has moved. */
  readonly automatic?: Onset;
}

const ONSET: Pen = { colour: COLOUR.ink, weight: 0.9 };
const AUTOMATIC: Pen = { colour: COLOUR.doubt, weight: 0.9, dash: [3, 2] };
const LABEL = { ...SMALL, colour: COLOUR.ink };
export const ONSET_LABEL_HEIGHT = 11;
/** Closer than `pitch`, dots would only thicken the line. */
const DOT = { radius: 1.15, pitch: 2.8 };
/** Of the speed itself. A narrower range would show only the rounding of the arithmetic. */
const LEAST_RANGE = 1e-3;

/** The measured samples in view, as time and value; none where they are too many to tell apart across `width`. */
export function fewSamples({ curves, from_s, to_s }: Plot, width: number): [time: number, value: number][] {
  return curves.flatMap((curve) => {
    const { time, values } = slice(curve, from_s, to_s);
    return time.length * DOT.pitch > width ? [] : Array.from(time, (at, i): [number, number] => [at, values[i]]);
  });
}

export function markSample({ doc }: Sheet, [x, y]: Point): void {
  doc.circle(x, y, DOT.radius).fill(COLOUR.accent);
}

/** Fitted to the values, with no regard for zero. */
export function fittedRange(low: number, high: number): [number, number] {
  const size = Math.max(high - low, LEAST_RANGE * Math.max(Math.abs(low), Math.abs(high))) || 1;
  const middle = (low + high) / 2;
  return [middle - 0.58 * size, middle + 0.58 * size];
}

export function legendOfCloseUp(sheet: Sheet, { automatic }: CloseUp, dotted: boolean, language: Language) {
  const dot: LegendEntry = {
    label: WORDING[language].plot.sample,
    sample: (_, to, y) => markSample(sheet, [to - 4, y]),
  };
  return [...(dotted ? [dot] : []), ...(automatic ? [lineEntry(sheet, automatic.label, AUTOMATIC)] : [])];
}

/** The onset's line runs from its label, above the frame, down to `bottom`. */
export function drawOnsets(sheet: Sheet, closeUp: CloseUp, place: (time: number) => number, frame: Frame): void {
  const { onset, automatic } = closeUp;
  const { left, right, top, bottom } = frame;
  if (automatic) line(sheet, [place(automatic.at_s), top], [place(automatic.at_s), bottom], AUTOMATIC);
  const at = place(onset.at_s);
  line(sheet, [at, top - 3], [at, bottom], ONSET);
  const half = sheet.widthOf(onset.label, LABEL) / 2;
  const centre = Math.max(left + half, Math.min(right - half, at));
  sheet.write(onset.label, centre, top - ONSET_LABEL_HEIGHT - 1.5, LABEL, 'centre');
}
