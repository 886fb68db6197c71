import type { Check, Event, Result } from '../../core/run/result.js';
import { byRequirement } from '../../core/run/selection.js';

/** One thing as the two readings have it. Null where a reading has nothing like it. */
export interface Pair<Item> {
  readonly marked: Item | null;
  readonly automatic: Item | null;
}

/** A mark can make a stop of a snub, and a snub of a stop. */
const familyOf = ({ kind }: Event) => (kind === 'snub' ? 'stop' : kind);

const overlapOf = (a: Event, b: Event) =>
  familyOf(a) === familyOf(b) ? Math.min(a.end_s ?? 0, b.end_s ?? 0) - Math.max(a.start_s ?? 0, b.start_s ?? 0) : 0;

/** The indexes of the events of both readings, in order of time. Those that overlap most are taken for the same. */
export function pairEvents({ events, unmarked }: Result): Pair<number>[] {
  if (!unmarked) return [];
  const overlaps = events.flatMap((event, marked) =>
    unmarked.events.flatMap((other, automatic) => {
      const overlap = overlapOf(event, other);
      return overlap > 0 ? [{ marked, automatic, overlap }] : [];
    }),
  );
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
