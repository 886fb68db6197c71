// The verdict of a long test, from the results of its parts, of which only one is in memory at a time.
import { WHOLE_RUN } from '../../core/bench/own.js';
import {
  type Digest,
  type ListedPart,
  LONG_TEST_VERSION,
  type LongTest,
  type MetricTrend,
  type PlacedFinding,
} from '../../core/parts/long-test.js';
import type { Part } from '../../core/parts/part.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Check, PartShare, Result, Statistics } from '../../core/run/result.js';
import { cyclesOf, isWholeCheck, sortOf, tallyChecks, tallyFindings } from '../../core/run/selection.js';
import { verdictOf } from '../verdicts/judge.js';
import { driftFinding, REPEATABILITY_FACTOR, sequencesOf } from '../verdicts/summary.js';
import { followedBy, thinned } from './digest.js';
import { endsOf, type Link, linkFindings } from './links.js';
import { Track } from './track.js';

/** A part as the ledger has it. */
export interface SealedPart extends Pick<ListedPart, 'number' | 'run' | 'manifest_sha256' | 'voided'> {
  readonly last: boolean;
  /** Its first revision. */
  readonly sealed: Link['sealed'];
  /** Undefined where it is lost or has changed. */
  read(): PartContent | undefined;
}

export interface PartContent {
  readonly part: Part;
  readonly result: Result;
  readonly benchText: string;
  readonly campaign: string | undefined;
  /** Its last sample, in its own seconds. */
  readonly end_s: number;
}

/** The bench file's windows, for a part's bench file and procedure. */
export type WindowsOf = (content: PartContent) => Parameters<typeof sequencesOf>[2];

const limitsKey = ({ metric, min, max, direction, source }: Check) =>
  JSON.stringify([metric, min, max, direction, source]);
const checkKey = (check: Check) => `${limitsKey(check)} ${isWholeCheck(check)}`;
const trackKey = (kind: string, metric: string, direction?: string) => `${kind} ${metric} ${direction ?? ''}`;
const doubt = (reason: Finding['reason'], details: Finding['details'], channel?: string) =>
  finding(reason, { effect: 'inconclusive', details, channel });

class Counter<Key = string> extends Map<Key, number> {
  /** Gives the new count. */
  add(key: Key): number {
    this.set(key, (this.get(key) ?? 0) + 1);
    return this.get(key) ?? 0;
  }
}

/** What the parts so far add up to. */
class Sum {
  digest?: Digest;
  windows: ReturnType<WindowsOf> = new Map();
  duration_s = 0;
  readonly counts = new Counter();
  readonly checks = new Counter();
  readonly sorts = new Counter();
  readonly tracks = new Map<string, Track>();
  readonly shares: (Pick<PartShare, 'number' | 'absent' | 'expected' | 'channels'> & { recorded: string[] })[] = [];
  readonly unheld = new Map<string, Check>();
  readonly ofWhole: Finding[] = [];
  /** By its window, a cycle that the part it began in did not see the end of. */
  readonly unfinished = new Map<string, PlacedFinding>();
  private before?: Link;

  /** Gives the verdict of the part's own events. */
  add({ sealed, number }: SealedPart, content: PartContent, share: PartShare): Result['verdict'] {
    const { part, result, benchText, campaign, end_s } = content;
    const test = JSON.stringify([
      benchText,
      result.procedure,
      Object.entries(result.settings).sort(),
      result.method,
      campaign,
    ]);
    const link = { part, sealed, test, share, ...endsOf(result) };
    if (part.number !== number) this.ofWhole.push(doubt('part-unlinked', { number }));
    else if (this.before?.part.number === number - 1) this.ofWhole.push(...linkFindings(this.before, link));
    this.before = link;
    this.duration_s = part.offset_s + end_s;
    const { absent, expected, channels } = share;
    this.shares.push({
      number,
      absent,
      expected,
      channels,
      recorded: result.instruments.map(({ channel }) => channel),
    });
    for (const check of share.unheld) this.unheld.set(limitsKey(check), check);

    const own = result.findings
      .filter(({ reason }) => reason !== 'part-of-test')
      .map((one) => ({ ...one, part: number }));
    const findings = this.withoutUnfinished(own, link);
    const { part: _, marks, unmarked, ...plain } = result;
    const digest = {
      ...plain,
      events: result.events.map((event) => ({ ...event, part: number, number: this.counts.add(event.kind) })),
      checks: result.checks.map((check) => ({ ...check, part: number })),
      findings,
    };
    this.tally(digest);
    this.digest = thinned(this.digest ? followedBy(this.digest, thinned(digest)) : digest);
    return verdictOf(result.checks, own);
  }

  /** A cycle that a part ends in is the test's last, unless a later part shows another beginning. */
  private withoutUnfinished(findings: readonly PlacedFinding[], { first }: Link): PlacedFinding[] {
    const open = new Map(
      findings.flatMap((one) => (one.reason === 'cycle-unfinished' ? [[`${one.details.term}`, one]] : [])),
    );
    for (const [term, { details, part }] of this.unfinished) {
      if (!first.has(term) && !open.has(term)) continue;
      this.ofWhole.push(doubt('cycle-across-parts', { ...details, number: part ?? 0 }));
      this.counts.add(term);
      this.unfinished.delete(term);
    }
    for (const [term, one] of open) this.unfinished.set(term, one);
    return findings.filter(({ reason }) => reason !== 'cycle-unfinished');
  }

  private tally({ events, checks, findings }: Digest): void {
    const unmet = new Set<string>();
    for (const check of checks) {
      const key = checkKey(check);
      this.checks.add(key);
      this.checks.add(`${key} ${check.verdict}`);
      if (check.verdict !== 'pass') unmet.add(`${check.event} ${check.metric}`);
    }
    for (const one of findings) this.sorts.add(sortOf(one));
    for (const [index, { kind, direction, number, metrics }] of events.entries()) {
      for (const [name, metric] of Object.entries(metrics)) {
        // Whether the directions are told apart is known only at the end.
        for (const key of [trackKey(kind, name), trackKey(kind, name, direction ?? 'neither')]) {
          const track = this.tracks.get(key) ?? new Track();
          this.tracks.set(key, track);
          track.add(number, metric, unmet.has(`${index} ${name}`));
        }
      }
    }
  }
}

/** Each metric's statistics, trend and drift, over the events of all the parts. */
function trendsOf({ tracks, windows }: Sum, { events }: Digest) {
  const [summary, trends, drifts]: [Record<string, Statistics>, MetricTrend[], Finding[]] = [{}, [], []];
  const kinds = [...new Set(events.map(({ kind }) => kind))].filter((kind) => kind !== WHOLE_RUN);
  const sequences = sequencesOf(events, kinds, windows);
  for (const sequence of sequences) {
    const { key, kind, direction, repeated, measured } = sequence;
    const [metric, { unit }] = [key.slice(key.lastIndexOf('.') + 1), measured[0]];
    const apart = sequences.some((other) => other.kind === kind && other.direction !== undefined);
    const track = tracks.get(trackKey(kind, metric, apart ? (direction ?? 'neither') : undefined));
    if (!track) continue;
    const { mean, sd, n, blocks } = track;
    const way = direction && { direction };
    summary[key] = {
      mean,
      sd,
      repeatability: sd === null || !repeated ? null : REPEATABILITY_FACTOR * sd,
      n,
      unit,
      ...way,
    };
    trends.push({ key, metric, kind, ...way, unit, blocks });
    // A last block that is not full scatters more than the others.
    const full = blocks.filter(({ count }) => count === blocks[0].count);
    const means = full.map(({ mean: value, uncertainty }) => ({ ...measured[0], value, uncertainty }));
    for (const { reason, details } of driftFinding({ ...sequence, measured: means })) {
      const step = 'number' in details && { number: `${(Number(details.number) - 1) * blocks[0].count + 1}` };
      drifts.push(finding(reason, { details: { ...details, count: n, ...step } }));
    }
  }
  return { summary, trends, drifts };
}

/** What only all the parts together show. A count is held to `expect` only if none of them is lacking. */
function findingsOfWhole({ shares, counts }: Sum, complete: boolean): Finding[] {
  const [{ absent, expected }] = shares;
  const used = new Set(shares.flatMap(({ channels }) => channels));
  const unrecorded = shares.flatMap(({ number, recorded }) =>
    [...used].flatMap((channel) =>
      recorded.includes(channel) ? [] : doubt('part-lacks-channel', { number }, channel),
    ),
  );
  if (!complete) return unrecorded;
  const miscounted = Object.entries(expected).flatMap(([term, expect]) => {
    const details = { term, expected: expect, count: counts.get(term) ?? 0 };
    return details.count === expect ? [] : finding('window-count', { effect: 'invalid', details });
  });
  const never = absent.filter((one) =>
    shares.every((share) => share.absent.some((other) => sortOf(other) === sortOf(one))),
  );
  return [...miscounted, ...never, ...unrecorded];
}

/** Undefined where no part can be read. `parts` are in the order of their sealing. */
export function wholeOf(id: string, parts: readonly SealedPart[], windowsOf: WindowsOf): LongTest | undefined {
  const sum = new Sum();
  const counted = () => [...sum.windows].find(([, { form }]) => 'every' in form)?.[0];
  const cycles = () =>
    cyclesOf(
      [...sum.counts].filter(([kind]) => !('steady' in (sum.windows.get(kind)?.form ?? {}))),
      counted(),
    );
  const listed = parts.map((sealed, index): ListedPart => {
    const { number, run, manifest_sha256, voided } = sealed;
    const [entered, content] = [{ number, run, manifest_sha256, voided }, sealed.read()];
    if (number !== (parts[index - 1]?.number ?? 0) + 1) sum.ofWhole.push(doubt('part-unlinked', { number }));
    if (voided !== null) sum.ofWhole.push(doubt('part-void', { number }));
    if (!content?.result.part) {
      sum.ofWhole.push(doubt('part-missing', { number }));
      return { ...entered, outcome: null, from_s: null, cycles: null };
    }
    if (!sum.digest) sum.windows = windowsOf(content);
    const before = cycles();
    const outcome = sum.add(sealed, content, content.result.part);
    return {
      ...entered,
      outcome,
      from_s: content.part.offset_s + (content.part.from_s ?? 0),
      cycles: cycles() - before,
    };
  });
  if (!sum.digest) return undefined;

  const { last: finished, number } = parts[parts.length - 1];
  const { summary, trends, drifts } = trendsOf(sum, sum.digest);
  const ofWhole = [
    ...(finished ? [] : [doubt('test-unfinished', { number })]),
    ...sum.ofWhole,
    ...findingsOfWhole(sum, finished && listed.every(({ outcome }) => outcome !== null)),
    ...drifts,
  ].map((one) => ({ ...one, part: null }));
  const added = [...ofWhole, ...sum.unfinished.values()];
  for (const one of added) sum.sorts.add(sortOf(one));
  const unheld = [...sum.unheld].flatMap(([key, check]) =>
    sum.checks.has(`${key} false`) ? [] : { ...check, part: null },
  );
  const [checks, findings] = [
    [...sum.digest.checks, ...unheld],
    [...added, ...sum.digest.findings],
  ];
  const verdict = verdictOf(checks, findings);
  const sorts = tallyFindings(findings).map(({ item }) => ({ item, count: sum.sorts.get(sortOf(item)) ?? 1 }));
  const total = sorts.reduce((all, { count }) => all + count, 0);
  return {
    version: LONG_TEST_VERSION,
    id,
    verdict,
    finished,
    voided: parts.find(({ voided }) => voided !== null)?.voided ?? null,
    duration_s: sum.duration_s,
    cycles: cycles(),
    counts: Object.fromEntries([...sum.counts].filter(([kind]) => kind !== WHOLE_RUN)),
    requirements: tallyChecks(checks).map(({ item }) => ({
      item,
      count: sum.checks.get(`${checkKey(item)} ${item.verdict}`) ?? 1,
      total: sum.checks.get(checkKey(item)) ?? 1,
    })),
    findings: sorts.map((sort) => ({ ...sort, total })),
    trends,
    parts: listed,
    result: { ...sum.digest, verdict, cycles: cycles(), summary, checks, findings },
  };
}
