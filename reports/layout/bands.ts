import type { Sheet } from './sheet.js';
import type { Span } from './spans.js';

export interface Paint {
  readonly fill?: string;
  /** Lines that rise to the right. */
  readonly hatch?: { readonly colour: string; readonly weight: number; readonly pitch: number };
}

/** Paints spans, which must be in order, between two heights. */
export function paintBands({ doc }: Sheet, spans: readonly Span[], top: number, height: number, paint: Paint): void {
  if (spans.length === 0) return;
  // Written at once and rounded: rect() makes a buffer for each, with six decimals.
  const path = spans
    .map(({ from, to }) => `${[from, top, to - from, height].map((length) => length.toFixed(2)).join(' ')} re`)
    .join('\n');
  if (paint.fill) doc.fillColor(paint.fill).addContent(path).fill();
  if (!paint.hatch) return;
  const { colour, weight, pitch } = paint.hatch;
  doc.save().addContent(path).clip();
  for (let x = spans[0].from - height; x < spans[spans.length - 1].to; x += pitch) {
    doc.moveTo(x, top + height).lineTo(x + height, top);
  }
  doc.lineWidth(weight).stroke(colour).restore();
}
