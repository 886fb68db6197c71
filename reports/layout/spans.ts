import { extended } from '../../core/extended.js';

/** From left to right on the page. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** In points: a pixel of a page that fills a screen. Nothing narrower can be told from its neighbour. */
export const PIXEL = 0.5;

/** Where stretches of time fall on the page, cut to `within`. Those outside it are dropped. */
export function spansOf<Stretch extends { readonly from_s: number; readonly to_s: number }>(
  stretches: readonly Stretch[],
  place: (time: number) => number,
  within: Span,
): (Omit<Stretch, keyof Span> & Span)[] {
  return stretches.flatMap((stretch) => {
    const [from, to] = [Math.max(within.from, place(stretch.from_s)), Math.min(within.to, place(stretch.to_s))];
    return from <= to ? [extended(stretch, { from, to })] : [];
  });
}

/** Widens each span to `least`, so that none is lost, and joins those with less than a pixel between them. */
export function joined(spans: readonly Span[], least = PIXEL): Span[] {
  const all: { from: number; to: number }[] = [];
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const extra = Math.max(0, least - (span.to - span.from)) / 2;
    const last = all.at(-1);
    if (last && span.from - extra - last.to < PIXEL) last.to = Math.max(last.to, span.to + extra);
    else all.push({ from: span.from - extra, to: span.to + extra });
  }
  return all;
}

/** Those narrower than `least` that stand between wide ones, widened to it. Drawn over the others, they are not lost. */
export function briefAmongWide<Item extends Span>(spans: readonly Item[], least: number): Item[] {
  const isWide = (span: Span | undefined) => span !== undefined && span.to - span.from >= 2 * least;
  return spans.flatMap((span, index) => {
    const extra = (least - (span.to - span.from)) / 2;
    const lone = extra > 0 && isWide(spans[index - 1]) && isWide(spans[index + 1]);
    return lone ? { ...span, from: span.from - extra, to: span.to + extra } : [];
  });
}

/** Of spans that follow one another, those narrower than a pixel become pixels of the kind that fills most of each. */
export function coarsened<Kind>(spans: readonly (Span & { readonly kind: Kind })[]): (Span & { kind: Kind })[] {
  const all: { from: number; to: number; kind: Kind }[] = [];
  const widths = new Map<Kind, number>();
  let first = 0;
  for (const [index, { from, to, kind }] of spans.entries()) {
    widths.set(kind, (widths.get(kind) ?? 0) + to - from);
    const next = spans.at(index + 1);
    if (next && next.to - next.from < PIXEL && to - spans[first].from < PIXEL) continue;
    const [widest] = [...widths].reduce((a, b) => (b[1] > a[1] ? b : a));
    const last = all.at(-1);
    if (last?.kind === widest) last.to = to;
    else all.push({ from: spans[first].from, to, kind: widest });
    widths.clear();
    first = index + 1;
  }
  return all;
}
