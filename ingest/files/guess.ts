/** Likely answers to what a file leaves open. They are only ever shown to a person, never used unasked. */
import { allowedUnits, type Bench } from '../../core/bench/bench.js';
import { findUnit } from '../../core/units.js';
import { namesTime, TIME } from './columns/channel-names.js';
import { nameWords, splitHeading } from './columns/headings.js';
import { parseMapFlag } from './columns/map-flags.js';
import { fits } from './columns/match-columns.js';
import { openTable } from './formats/index.js';
import { type ReadOptions, withStored } from './options.js';
import type { Question } from './questions.js';
import type { Heading } from './table.js';
import { EPOCH_RANGE } from './time/time-base.js';
import { TIME_CODES } from './time/time-codes.js';

/** Nothing in the file tells the rate; the person must put in the true one. */
const SOME_RATE = 100;
/** Day serials from 2000 to 2050. */
const LIKELY_SERIALS = [36_526, 54_789];
const USUAL_UNITS: Readonly<Record<string, string>> = { Pa: 'bar', K: 'degC', m: 'mm', N·m: 'Nm' };

interface Candidate {
  readonly heading: Heading;
  readonly values: Float64Array;
  readonly stamped: boolean;
  /** The one that the file states, if it is a unit at all. */
  readonly unit: string | undefined;
}

function guessTime(candidates: readonly Candidate[]): ReadOptions {
  const rising = candidates.filter(
    ({ values }) =>
      values[values.length - 1] > values[0] && values.every((value, k) => k === 0 || value >= values[k - 1]),
  );
  const isTimed = ({ unit }: Candidate) => findUnit(unit ?? '')?.dimension === 's';
  const best =
    rising.find((one) => one.stamped || isTimed(one) || namesTime(one.heading.header)) ??
    rising.find(({ unit }) => !unit);
  if (!best) return { map: ['time=-'], rate: SOME_RATE };
  const { heading, values } = best;
  const as = (unit: string) => ({ map: [`time=${heading.number}${unit && `:${unit}`}`] });
  const [first, last] = [values[0], values[values.length - 1]];
  const step = (last - first) / (values.length - 1);
  if (best.stamped || isTimed(best) || first >= EPOCH_RANGE[0]) return as('');
  if (first > LIKELY_SERIALS[0] && last < LIKELY_SERIALS[1] && step < 1e-4) return as('excel');
  if (/^\d{6}\b/.test(heading.sample ?? '') && values.every((value) => TIME_CODES.hhmmss.read(value) !== undefined))
    return as('hhmmss');
  if (step === 1 && Number.isInteger(first)) return { ...as(''), rate: SOME_RATE };
  return as(step > 1 ? 'ms' : 's');
}

/** A unit that the file states is never overruled. */
function guessChannel(
  bench: Bench,
  channels: readonly string[],
  candidates: readonly Candidate[],
): ReadOptions | undefined {
  const pairs = channels.flatMap((channel) =>
    candidates.flatMap(({ heading, values, stamped, unit }) => {
      if (stamped || namesTime(heading.header) || (unit && !fits(bench, channel, unit))) return [];
      const named = nameWords(heading.header).some((word) => word.length > 2 && channel.includes(word));
      // A command or a setting has few levels, and a measurement many.
      const variety = new Set(values.subarray(0, 1e5)).size / (values.length + 1);
      const expected = allowedUnits(bench, channel)?.[0] ?? '';
      const usual = bench.channels.has(channel) ? expected : (USUAL_UNITS[expected] ?? expected);
      const flag = `${channel}=${heading.number}${unit ? '' : `:${usual || 1}`}`;
      return { flag, score: 4 * Number(Boolean(unit)) + 2 * Number(named) + variety };
    }),
  );
  const [best] = pairs.sort((a, b) => b.score - a.score);
  return best && { map: [best.flag] };
}

export async function guessAnswer(
  path: string,
  given: ReadOptions & { bench: Bench },
  question: Question,
): Promise<ReadOptions | undefined> {
  if ('perhaps' in question) return question.perhaps;
  const options = withStored(given);
  const { channels, among } = question;
  const file = await openTable(path, options);
  const isTime = channels[0] === TIME;
  const taken = (options.map ?? []).map((flag) => parseMapFlag(file, flag).heading);
  const headings = file.headings.filter((heading) =>
    among ? among.some(({ number }) => number === heading.number) : !taken.includes(heading),
  );
  const { columns } = await file.read(
    headings.map((heading) => ({ heading, kind: isTime ? 'time' : 'number', lenient: true })),
  );
  const candidates = headings.flatMap((heading, k): Candidate[] => {
    const values = columns[k].values.filter((value) => !Number.isNaN(value));
    const { unit } = splitHeading(heading);
    const known = unit && (findUnit(unit) || !among) ? unit : undefined;
    return values.length > 1 ? [{ heading, values, stamped: columns[k].stamps !== undefined, unit: known }] : [];
  });
  if (isTime) return guessTime(candidates);
  return guessChannel(options.bench, channels, candidates) ?? (among && { map: [`${channels[0]}=-`] });
}
