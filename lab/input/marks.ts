import { CHANNEL_NAME } from '../../core/bench/channels.js';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { type EventMark, hasMarks, MARKED_KINDS, MAX_MARKS, type Marks } from '../../core/run/marks.js';
import type { RunDetails } from '../../core/run/run.js';

/** Marks as a person writes them: `stop@56.5`, `speed@12.1..12.4` and `50..70`. */
export interface MarkOptions {
  readonly mark?: readonly string[];
  readonly exclude?: readonly string[];
  readonly window?: readonly string[];
}

function secondsIn(text: string): number {
  const written = text.trim().replace(/^−/, '-');
  if (written === '') throw new InputError('a time is missing');
  const [, number] = /^([+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d+)?)\s*s?$/i.exec(written) ?? [];
  const seconds = Number(number?.replace(',', '.'));
  if (!Number.isFinite(seconds)) throw new InputError(`${quote(written)} is not a time in seconds`);
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(number)) {
    throw new InputError(`${quote(written)} is ambiguous, since it could be ${number.replace(',', '')} or ${seconds}`);
  }
  // JSON has no negative zero, and a mark must equal its stored copy.
  return seconds + 0;
}

function timesIn(text: string): { from_s: number; to_s?: number } {
  const parts = text.split('..');
  // 1...5 could end at 5 or at .5.
  if (parts.length > 2 || text.includes('...')) throw new InputError('it takes two dots, once, between its times');
  const [from_s, to_s] = parts.map(secondsIn);
  if (parts.length === 1) return { from_s };
  if (to_s <= from_s) throw new InputError('it must end after it begins');
  return { from_s, to_s };
}

function stretchIn(text: string): { from_s: number; to_s: number } {
  const { from_s, to_s } = timesIn(text);
  if (to_s === undefined) throw new InputError('it has no end');
  return { from_s, to_s };
}

function splitAtSign(text: string): [name: string, times: string] {
  const parts = text.split('@');
  if (parts.length !== 2) throw new InputError('it takes one @, between the name and the time');
  return [parts[0].trim().toLowerCase(), parts[1]];
}

function eventIn(text: string): EventMark {
  const [name, times] = splitAtSign(text);
  const kind = MARKED_KINDS.find((one) => one === name);
  if (!kind) throw new InputError(`${quote(name)} is not one of ${MARKED_KINDS.join(', ')}`);
  return { kind, ...timesIn(times) };
}

function exclusionIn(text: string) {
  const [channel, times] = splitAtSign(text);
  if (!CHANNEL_NAME.test(channel)) throw new InputError(`${quote(channel)} is not a channel's name`);
  return { channel, ...stretchIn(times) };
}

/** In order of time and each once, so that the order of the flags does not make other marks. */
function parseAll<T extends { from_s: number }>(
  flag: string,
  texts: readonly string[],
  parse: (text: string) => T,
  example: string,
): T[] {
  if (texts.length > MAX_MARKS) throw new InputError(`${flag} is given more than the limit of ${MAX_MARKS} times`);
  const marks = texts.map((text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InputError(`${flag} ${quote(text)}: ${messageOf(error)}; write it like ${example}`);
    }
  });
  return [...new Map(marks.map((mark) => [JSON.stringify(mark), mark]))]
    .sort(([a, first], [b, second]) => first.from_s - second.from_s || (a < b ? -1 : 1))
    .map(([, mark]) => mark);
}

/** Undefined where there is no mark. Each flag replaces the `earlier` marks of its own sort, and leaves the others. */
export function parseMarks({ mark, exclude, window }: MarkOptions, earlier: Marks = {}): Marks | undefined {
  const windows = parseAll('--window', window ?? [], stretchIn, '50..70');
  if (windows.length > 1) throw new InputError('--window is given twice; one part of a recording is judged');
  const marks = {
    ...earlier,
    ...(mark && { events: parseAll('--mark', mark, eventIn, 'stop@56.5 or stop@56.5..61') }),
    ...(exclude && { exclude: parseAll('--exclude', exclude, exclusionIn, 'speed@12.1..12.4') }),
    ...(window && { window: windows[0] }),
  };
  return hasMarks(marks) ? marks : undefined;
}

/** The details with these marks in place of their own. An unmarked run's details do not mention marks. */
export const withMarks = ({ marks: _, ...details }: RunDetails, marks: Marks | undefined): RunDetails =>
  marks ? { ...details, marks } : details;
