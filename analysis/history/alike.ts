// What may be set beside what, from one run to another.
import type { Direction, OwnTerms } from '../../core/run/result.js';

/**
 * Gives an item's direction where its like went both ways, and none where there is nothing to keep apart. So a rig that
 * only goes one way keeps one series, with the runs that were sealed before events had a direction.
 */
export function directionsAmong<T extends { readonly direction?: Direction | null }>(
  items: readonly T[],
  likeOf: (item: T) => string,
): (item: T) => Direction | undefined {
  const seen = new Set(items.map((item) => `${item.direction} ${likeOf(item)}`));
  return (item) =>
    seen.has(`forward ${likeOf(item)}`) && seen.has(`reverse ${likeOf(item)}`)
      ? (item.direction ?? undefined)
      : undefined;
}

/** Where several name a thing, the first decides. Empty where none has any terms. */
export function termsAmong(shown: readonly { readonly terms?: OwnTerms }[]): { terms?: OwnTerms } {
  const all = shown.flatMap(({ terms }) => terms ?? []);
  return all.length > 0 ? { terms: Object.assign({}, ...all.reverse()) } : {};
}
