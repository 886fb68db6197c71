import { WHOLE_RUN } from '../bench/own.js';
import type { Check, Result } from './result.js';
import { groupBy, least, tallyChecks } from './selection.js';

/** With more cycles than this, a run is shown as an endurance test. */
export const MANY_CYCLES = 20;

export const isEndurance = ({ input, cycles = 0 }: Result): boolean => input === 'recording' && cycles > MANY_CYCLES;

export type CycleRole = 'first' | 'last' | 'worst';

export interface Cycle {
  /** From 1. */
  readonly number: number;
  readonly roles: readonly CycleRole[];
  readonly from_s: number;
  readonly to_s: number;
}

/** How far inside its limits a value is, as a share of the limit, so that requirements can be compared. */
export const roomOf = ({ value, min, max }: Check): number =>
  value === null
    ? 0
    : Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value) / (Math.abs(max ?? min ?? 1) || 1);

/** The event with the worst outcome, and of those the least room. Undefined where no event was judged. */
export function worstEvent(checks: readonly Check[]): number | undefined {
  const worst = tallyChecks(checks.filter(({ event }) => event !== null)).map(({ item }) => item);
  const alike = worst.filter(({ verdict }) => verdict === worst[0].verdict);
  return alike.length > 0 ? (least(alike, roomOf).event ?? undefined) : undefined;
}

/** The first, the last and the worst cycle. A cycle runs to the end of the last event that begins before the next. */
export function tellingCycles({ events, checks, cycles }: Result): Cycle[] {
  const timed = events.flatMap(({ kind, start_s, end_s }) =>
    start_s === null || end_s === null ? [] : { kind, start_s, end_s },
  );
  const leading = groupBy(timed, ({ kind }) => kind).find(({ length }) => length === cycles);
  if (!leading) return [];
  const worstAt = events[worstEvent(checks) ?? -1];
  const begun = ({ start_s }: { start_s: number }) => start_s <= (worstAt.start_s ?? 0);
  const chosen = {
    first: 0,
    last: leading.length - 1,
    worst: worstAt && worstAt.kind !== WHOLE_RUN ? Math.max(0, leading.findLastIndex(begun)) : undefined,
  };
  return [...new Set(Object.values(chosen))].flatMap((index) => {
    if (index === undefined) return [];
    const [{ start_s: from_s, end_s }, next] = [leading[index], leading.at(index + 1)?.start_s ?? Infinity];
    const within = timed.filter((event) => event.start_s >= from_s && event.start_s < next && event.kind !== WHOLE_RUN);
    return {
      number: index + 1,
      roles: (['first', 'last', 'worst'] as const).filter((role) => chosen[role] === index),
      from_s,
      to_s: within.reduce((last, event) => Math.max(last, Math.min(next, event.end_s)), end_s),
    };
  });
}
