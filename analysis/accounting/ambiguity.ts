// Where a second reading of an event is reasonable it is measured too, and the verdict must hold for both.

import { type Finding, finding } from '../../core/run/findings.js';
import type { EventMark } from '../../core/run/marks.js';
import type { Check, Result } from '../../core/run/result.js';
import type { Quantity } from '../../core/units.js';
import { markFlag } from '../marks/marks.js';
import { near } from '../signal/near.js';
import type { Span } from '../signal/series.js';

export interface Doubt {
  /** The move that it is about. */
  readonly move: Span;
  /** The marks that would fix the reading that was taken, and the other. */
  readonly taken: EventMark;
  readonly other: EventMark;
}

/** The other readings of one move that are tried. Each costs a new analysis, which all moves share. */
const MOST_READINGS = 3;

/** A second reading is worth a word, where no verdict hangs on it, if it moves a metric by more than U and this share. */
const WORTH_A_WORD = 0.02;
const TELLING = ['braking_distance', 'braking_time', 'acceleration_time'];

/** A result, with its events and their checks ready to be found by time. */
class Reading {
  private readonly spans: readonly (Span & { readonly event: number })[];
  private readonly checksOf: readonly number[][];

  constructor(readonly result: Result) {
    this.spans = result.events.map(({ start_s, end_s }, event) => ({ from: start_s ?? 0, to: end_s ?? 0, event }));
    this.checksOf = result.events.map(() => []);
    for (const [index, { event }] of result.checks.entries()) if (event !== null) this.checksOf[event].push(index);
  }

  private eventsIn(move: Span): number[] {
    return near(this.spans, move)
      .filter(({ from, to }) => from < move.to && to > move.from)
      .map(({ event }) => event);
  }

  eventOf({ move, taken }: Doubt): number {
    return this.eventsIn(move).find((event) => this.result.events[event].kind === taken.kind) ?? -1;
  }

  /** The checks of the events of one move, each with a key that finds it in another reading. */
  checksIn(move: Span): Map<string, number> {
    const { events, checks } = this.result;
    const own = this.eventsIn(move).flatMap((event) => {
      const { kind } = events[event];
      return kind === 'snub'
        ? []
        : this.checksOf[event].map((index) => {
            const { metric, min, max } = checks[index];
            return [`${kind} ${metric} ${min} ${max}`, index] as const;
          });
    });
    return new Map(own.sort(([, a], [, b]) => a - b));
  }
}

function saying(
  reason: 'ambiguous' | 'other-reading',
  doubt: Doubt,
  event: number,
  term: string,
  values: readonly Quantity[],
): Finding {
  const [value, other] = values.map((one) => ({ value: one.value, unit: one.unit }));
  const details = { term, value, other, mark: markFlag(doubt.taken), other_mark: markFlag(doubt.other) };
  return finding(reason, { event, effect: reason === 'ambiguous' ? 'inconclusive' : 'reported', details });
}

/** Whether a second reading says otherwise. One that is merely less sure of a failure does not. */
function overturns({ verdict, min, max }: Check, { verdict: instead, value }: Check): boolean {
  if (value === null || instead === verdict) return false;
  return verdict === 'pass' || (verdict === 'fail' && value >= (min ?? -Infinity) && value <= (max ?? Infinity));
}

/** Overturns in `checks` what one other reading does not bear out, and says so. */
function weigh(doubt: Doubt, first: Reading, second: Reading, checks: Check[]): Finding[] {
  const others = second.checksIn(doubt.move);
  const overturned = [...first.checksIn(doubt.move)].flatMap(([key, index]) => {
    const [check, other] = [checks[index], second.result.checks[others.get(key) ?? -1]];
    if (!other || check.event === null || !overturns(check, other)) return [];
    checks[index] = { ...check, verdict: 'inconclusive' };
    const values = [check, other].map(({ value, unit }) => ({ value: value ?? 0, unit }));
    return saying('ambiguous', doubt, check.event, check.metric, values);
  });
  if (overturned.length > 0) return overturned;

  const event = first.eventOf(doubt);
  const [ours, theirs] = [first.result.events[event], second.result.events[second.eventOf(doubt)]].map(
    (one) => one?.metrics ?? {},
  );
  const differs = (name: string) =>
    ours[name] &&
    theirs[name] &&
    Math.abs(theirs[name].value - ours[name].value) > (ours[name].uncertainty ?? 0) + WORTH_A_WORD * ours[name].value;
  const term = TELLING.find(differs);
  return term ? [saying('other-reading', doubt, event, term, [ours[term], theirs[term]])] : [];
}

/** The checks, with those that another reading would overturn made inconclusive, and what there is to say of it. */
export function weighDoubts(
  result: Result,
  doubts: readonly Doubt[],
  reread: (marks: readonly EventMark[]) => Result,
): { checks: Check[]; findings: Finding[] } {
  const checks = [...result.checks];
  if (doubts.length === 0) return { checks, findings: [] };
  const first = new Reading(result);
  const byMove = new Map<Span, Doubt[]>();
  for (const doubt of doubts) byMove.set(doubt.move, [...(byMove.get(doubt.move) ?? []), doubt]);
  const findings = Array.from({ length: MOST_READINGS }).flatMap((_, rank) => {
    const tried = [...byMove.values()].flatMap((own) => own[rank] ?? []);
    if (tried.length === 0) return [];
    const second = new Reading(reread(tried.map(({ other }) => other)));
    return tried.flatMap((doubt) => weigh(doubt, first, second, checks));
  });
  return { checks, findings };
}
