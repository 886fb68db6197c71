// Where one part of a long test hands over to the next.
import type { Bench } from '../../core/bench/bench.js';
import { WHOLE_RUN } from '../../core/bench/own.js';
import { type Part, type Seam, toMicroseconds } from '../../core/parts/part.js';
import { type Recording, slice } from '../../core/run/recording.js';
import { groupBy } from '../../core/run/selection.js';
import { lacking, observe, surveyOf } from '../analyse.js';
import type { FoundEvent } from '../events/event.js';
import { prepareTest, type Test, type TestOptions } from '../plan.js';
import { lastOf, lengthOf, type Span } from '../signal/series.js';
import { withOwnEvents } from '../windows/index.js';
import { testOfPart, withCutPlateau } from './share.js';

/** Shares of the time that a part could own. */
const SHARE = {
  /** It owns at least this much, so a test always moves on. An event that begins earlier must end in it. */
  leastOwned: 0.5,
  /** Samples on either side of the seam, for filters, noise and resting levels. */
  margin: 0.02,
  /** The next part begins no further back than this. */
  mostOverlap: 0.3,
};
/** The seam goes into the widest of this many last gaps between the beginnings of events. */
const GAPS_TRIED = 8;
/** A window's opening is found again to within this share of its length. */
const SAME_OPENING = 0.01;

type Outlined = Pick<FoundEvent, 'kind' | 'from' | 'to' | 'cut'>;

/** Where the events and the movements are. No window is measured. */
function outlineOf(recording: Recording, test: Test): { events: Outlined[]; movements: Span[] } {
  const survey = surveyOf(recording, test);
  if (lacking(survey, test).length > 0) return { events: [], movements: [] };
  const { seen, findings } = withOwnEvents(survey, test, observe(survey, test), () => []);
  const unfinished = findings.flatMap(({ reason, details: { term, at } }): Outlined[] =>
    reason === 'cycle-unfinished' && typeof at === 'object'
      ? [{ kind: `${term}`, from: at.value, to: survey.span.to, cut: 'ends' }]
      : [],
  );
  const events = seen.filter(({ kind }) => kind !== WHOLE_RUN).map((event) => withCutPlateau(test, event, survey.span));
  return {
    events: [...events, ...unfinished].sort((a, b) => a.from - b.from),
    movements: survey.movements().map(({ from, to, toRest }) => ({ from, to: toRest ? to : Infinity })),
  };
}

/** The middle of the rest before the movement that a time falls in, if that is not before `earliest`. */
function atRest(movements: readonly Span[], time: number, earliest: number): number {
  const index = movements.findIndex(({ from, to }) => from <= time && time <= to);
  const rest = index > 0 ? (movements[index - 1].to + movements[index].from) / 2 : -Infinity;
  return rest >= earliest ? rest : time;
}

/** As late as may be, and so far from the beginning of any event that both parts see each on the same side. */
function between(beginnings: readonly number[], { from, to }: Span, margin: number): number {
  const edges = [from, ...beginnings.filter((time) => time > from && time < to), to].slice(-GAPS_TRIED - 1);
  const gaps = edges.slice(1).map((edge, i) => ({ edge, clear: Math.min(margin, (edge - edges[i]) / 2) }));
  const widest = Math.max(...gaps.map(({ clear }) => clear));
  const { edge, clear } = gaps.findLast((gap) => gap.clear >= widest / 2) ?? gaps[0];
  return edge - clear;
}

/** The seam of a part whose samples reach to `reach_s`. With more than `mostEvents`, it ends sooner. */
export function seamOf(
  recording: Recording,
  bench: Bench,
  options: TestOptions & { readonly part: Part },
  reach_s: number,
): Seam {
  const { part } = options;
  const test = testOfPart(prepareTest(bench, options), part);
  const { events, movements } = outlineOf(recording, test);
  const from = part.from_s ?? 0;
  const full = events.filter((event) => event.from >= from).at(bench.longestRun.events)?.from;
  const reach = full !== undefined && full > from ? Math.min(full, reach_s) : reach_s;
  const [earliest, margin] = [from + SHARE.leastOwned * (reach - from), SHARE.margin * (reach - from)];
  const end = atRest(movements, reach, (earliest + reach) / 2);

  // What the end cuts short is the next part's. So is the last whole event, which both then see, and can be held to.
  const isCut = (span: Span & Pick<Outlined, 'cut'>) => span.cut === 'ends' || span.to > end - margin / 2;
  const late = (span: Span) => span.from > earliest && span.from < end;
  const whole = events.filter((event) => late(event) && !isCut(event));
  const handedOver = [...[...events, ...movements].filter((span) => late(span) && isCut(span)), ...whole.slice(-1)];
  const latest = handedOver.reduce((least, span) => Math.min(least, span.from), end - margin);
  const beginnings = events.map((event) => event.from);
  const at = between(
    beginnings,
    {
      from: beginnings.findLast((time) => time <= earliest && time > earliest - margin) ?? earliest - margin,
      to: latest,
    },
    margin,
  );

  // The next part sees the last event of each kind before the seam, from before its opening.
  const floor = at - SHARE.mostOverlap * (reach - from);
  const openingOf = ({ kind, from }: Outlined) => from - (test.spec.windows.get(kind)?.skip ?? 0);
  const lastOwn = groupBy(
    events.filter((event) => event.from < at),
    ({ kind }) => kind,
  )
    .map((alike) => alike[alike.length - 1])
    .filter((event) => openingOf(event) > floor);
  const opening = [...lastOwn, ...events.filter((event) => event.from >= at)].reduce(
    (least, event) => Math.min(least, openingOf(event)),
    at,
  );
  const next = atRest(movements, Math.max(floor, opening - margin), floor);

  const rounded = (seconds: number) => toMicroseconds(seconds) / 1e6;
  const triggered = lastOwn.filter(({ kind }) => 'from' in (test.spec.windows.get(kind)?.form ?? {}));
  return {
    at_s: rounded(at),
    next_s: rounded(next),
    end_s: rounded(end),
    resume_s: Object.fromEntries(
      triggered.map((event) => [event.kind, rounded(openingOf(event) - SAME_OPENING * lengthOf(event))]),
    ),
  };
}

/** The samples that a part keeps. */
export function upToSeam(recording: Recording, { end_s }: Seam): Recording {
  const times = new Map<Float64Array, Float64Array>();
  const channels = [...recording.channels].flatMap(([name, channel]) => {
    if (lastOf(channel.time) <= end_s) return [[name, channel] as const];
    const { time, values } = slice(channel, -Infinity, end_s);
    // Channels that shared their times still do.
    if (!times.has(channel.time)) times.set(channel.time, time);
    return time.length > 0 ? [[name, { ...channel, time: times.get(channel.time) ?? time, values }] as const] : [];
  });
  return { ...recording, channels: new Map(channels) };
}
