import { lowerBound } from '../../core/run/recording.js';
import type { Check, Event, Result } from '../../core/run/result.js';
import { byRequirement, groupBy } from '../../core/run/selection.js';

/** One thing as the two readings have it. Null where a reading has nothing like it. */
export interface Pair<Item> {
  readonly marked: Item | null;
  readonly automatic: Item | null;
}

/** A mark can make a stop of a snub, and a snub of a stop. */
const familyOf = ({ kind }: Event) => (kind === 'snub' ? 'stop' : kind);

const overlapOf = (a: Event, b: Event) =>
  Math.min(a.end_s ?? 0, b.end_s ?? 0) - Math.max(a.start_s ?? 0, b.start_s ?? 0);

/** The indexes of the events of both readings, in order of time. Those that overlap most are taken for the same. */
export function pairEvents({ events, unmarked }: Result): Pair<number>[] {
  if (!unmarked) return [];
  const others = unmarked.events.map((other, automatic) => ({ other, automatic }));
  const families = new Map(groupBy(others, ({ other }) => familyOf(other)).map((all) => [familyOf(all[0].other), all]));
  const ends = new Map([...families].map(([family, all]) => [family, all.map(({ other }) => other.end_s ?? 0)]));
  const overlaps = events.flatMap((event, marked) => {
    const family = families.get(familyOf(event)) ?? [];
    const found: { marked: number; automatic: number; overlap: number }[] = [];
    // Those of one family follow one another, so the search begins at the first that has not ended.
    for (let i = lowerBound(ends.get(familyOf(event)) ?? [], event.start_s ?? 0); i < family.length; i++) {
      const { other, automatic } = family[i];
      if ((other.start_s ?? 0) >= (event.end_s ?? 0)) break;
      const overlap = overlapOf(event, other);
      if (overlap > 0) found.push({ marked, automatic, overlap });
    }
    return found;
  });
  const partners = new Map<number, number>();
  const unpaired = new Set(unmarked.events.keys());
  for (const { marked, automatic } of overlaps.sort((a, b) => b.overlap - a.overlap)) {
    if (!partners.has(marked) && unpaired.delete(automatic)) partners.set(marked, automatic);
  }
  return [
    ...events.map(({ start_s }, marked) => ({ start_s, marked, automatic: partners.get(marked) ?? null })),
    ...[...unpaired].map((automatic) => ({ start_s: unmarked.events[automatic].start_s, marked: null, automatic })),
  ]
    .sort((a, b) => (a.start_s ?? 0) - (b.start_s ?? 0))
    .map(({ marked, automatic }) => ({ marked, automatic }));
}

/** For each requirement, its checks in both readings, paired as their events are. */
export function pairChecks(result: Result): Pair<Check>[][] {
  const events = pairEvents(result);
  const marked = new Set(result.checks);
  const automatic = (result.unmarked?.checks ?? []).map((check) => ({ ...check }));
  return byRequirement([...result.checks, ...automatic]).map((checks) => {
    const [own, other] = [true, false].map(
      (side) => new Map(checks.filter((check) => marked.has(check) === side).map((check) => [check.event, check])),
    );
    const of = (side: typeof own, event: number | null) => (event === null ? null : (side.get(event) ?? null));
    const ofEvents = events
      .map((pair) => ({ marked: of(own, pair.marked), automatic: of(other, pair.automatic) }))
      .filter((pair) => pair.marked ?? pair.automatic);
    const ofRun = { marked: own.get(null) ?? null, automatic: other.get(null) ?? null };
    // A reading that found nothing to measure says so beside each value of the other.
    const side = ofRun.marked ? 'marked' : 'automatic';
    const alone = !(ofRun.marked && ofRun.automatic) && ofRun[side]?.value === null;
    if (alone && ofEvents.length > 0 && ofEvents.every((pair) => !pair[side])) {
      return ofEvents.map((pair) => ({ ...pair, [side]: ofRun[side] }));
    }
    return (ofRun.marked ?? ofRun.automatic) ? [...ofEvents, ofRun] : ofEvents;
  });
}
