// Whether each part of a long test truly follows the one before.
import { isDeepStrictEqual } from 'node:util';
import { type Part, partAfter } from '../../core/parts/part.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Extent, PartShare, Result } from '../../core/run/result.js';

/** What is kept of a part to hold the next against. */
export interface Link {
  readonly part: Part;
  /** Its first revision, which is the one that the next part names. */
  readonly sealed: NonNullable<Part['previous']>;
  /** It is equal in parts that were judged alike. */
  readonly test: string;
  readonly share: PartShare;
  /** Of each kind, its own first and last event. */
  readonly first: ReadonlyMap<string, Extent>;
  readonly last: ReadonlyMap<string, Extent>;
}

export function endsOf({ events }: Result): Pick<Link, 'first' | 'last'> {
  const timed = events.map(({ kind, start_s, end_s }) => [kind, { start_s: start_s ?? 0, end_s: end_s ?? 0 }] as const);
  return { first: new Map(timed.toReversed()), last: new Map(timed) };
}

/** Whether a part is exactly what the sealed one before it called for. */
export const follows = (part: Part, before: Pick<Link, 'part' | 'sealed'>): boolean =>
  before.part.seam !== null &&
  isDeepStrictEqual({ ...part, seam: null }, partAfter(before.part, before.part.seam, before.sealed));

/** Both parts see the events beside their seam. Each must have left to the other just what that one took. */
function disagreements(before: Link, after: Link): string[] {
  const shift = before.part.seam?.next_s ?? 0;
  const same = (earlier: Extent | undefined, later: Extent | undefined) =>
    earlier !== undefined &&
    later !== undefined &&
    Math.abs(earlier.start_s - shift - later.start_s) <=
      Math.max(earlier.end_s - earlier.start_s, later.end_s - later.start_s) / 2;
  const twice = [...before.last].filter(([kind, last]) => {
    const first = after.first.get(kind);
    return kind !== 'run' && first !== undefined && first.start_s + shift < (last.start_s + last.end_s) / 2;
  });
  return [
    ...Object.entries(before.share.after).filter(([kind, left]) => !same(left, after.first.get(kind))),
    ...Object.entries(after.share.before).filter(([kind, left]) => !same(before.last.get(kind), left)),
    ...twice,
  ].map(([kind]) => kind);
}

export function linkFindings(before: Link, after: Link): Finding[] {
  const { number } = after.part;
  const doubt = (reason: Finding['reason'], more = {}) =>
    finding(reason, { effect: 'inconclusive', details: { number, ...more } });
  if (!follows(after.part, before)) return [doubt('part-unlinked')];
  return [
    ...(before.test === after.test ? [] : [doubt('part-differs')]),
    ...[...new Set(disagreements(before, after))].map((term) => doubt('seam-disagrees', { term })),
  ];
}
