import { allowedUnits, type Bench } from '../../../core/bench/bench.js';
import { isCommand } from '../../../core/bench/channels.js';
import { rawName } from '../../../core/bench/conversion.js';
import { slipsBetween } from '../../../core/near-name.js';
import { findUnit, sameDimension } from '../../../core/units.js';
import type { Heading } from '../table.js';
import { channelsByKey } from './channel-names.js';
import { type NameAndUnit, nameKey, nameWords, waysToRead } from './headings.js';

/** Below these lengths one slip makes another word: `flow` and `slow`, `p brake` and `brake`. */
const SHORTEST = { ownName: 5, otherName: 8 };
/** From this length on, two slips still leave a name recognisable. */
const LONG_NAME = 12;
/** Words that tell one sensor from its neighbour, so that `pressure_min` is no slip for `pressure_in`. */
const QUALIFIERS = new Set('in out min max avg set ref oil air cap rod base pump left right top'.split(' '));
/** What numbers or places one of several like sensors: `2`, `b`, `fl`. */
const TAG = /^(\d+|[a-z]{1,2})$/;

/** Without one of these the analysis goes on with a stand-in. Any other missing channel leaves its metrics unmeasured. */
const hasStandIn = (role: string): boolean => isCommand(role) || role === 'brake_pressure' || role === 'pressure_out';

const wordsOf = (name: string): string[] =>
  nameWords(name.replace(/(?<=\p{L})(?=\d)/gu, ' ')).map((word) => word.replace('break', 'brake'));

/** `keys` are the `nameKey`s of all that a header may call the channel. */
function isNearly(name: string, channel: string, role: string, keys: readonly string[]): boolean {
  const [words, own] = [wordsOf(name), wordsOf(channel)];
  // `temperature_2` is a second sensor. So is `brake_pressure_2`, but to ignore that would move the onset unseen.
  if (TAG.test(words.at(-1) ?? '') && keys.includes(words.slice(0, -1).join(''))) return hasStandIn(role);
  const foreign = words.filter((word) => !own.includes(word));
  const labels = (word: string) => QUALIFIERS.has(word) || /^(\d+|.)$/.test(word);
  if (words.length === own.length && foreign.length === 1 && labels(foreign[0])) return false;
  const written = words.join('');
  return keys.some((key) => {
    const shortest = key === nameKey(channel) ? SHORTEST.ownName : SHORTEST.otherName;
    return key.length >= shortest && slipsBetween(written, key) <= (key.length >= LONG_NAME ? 2 : 1);
  });
}

/** A column that states the unit of another quantity is not this channel, whatever it is called. */
function mayHold(bench: Bench, channel: string, { unit, suffix }: NameAndUnit): boolean {
  if (!unit || !findUnit(unit)) return !suffix;
  const allowed = [channel, rawName(channel)].flatMap((name) => allowedUnits(bench, name) ?? []);
  return allowed.some((one) => sameDimension(one, unit));
}

/**
 * The ignored columns that are nearly named after a declared channel which is not among the `settled` ones. Such a column
 * was most likely meant for that channel, and a run must not pass for want of it.
 */
export function misspeltColumns(bench: Bench, ignored: readonly Heading[], settled: readonly string[]) {
  const missing = [...bench.channels.keys()].filter(
    (name) => !settled.includes(name) && !settled.includes(rawName(name)),
  );
  const names = channelsByKey(bench);
  // A column that is rightly named was empty, or was left out by a flag.
  const unknown = ignored.filter((heading) => !names.has(nameKey(waysToRead(heading)[0].name)));
  return missing.flatMap((channel) => {
    const role = bench.channels.get(channel)?.role ?? channel;
    const keys = [...names].flatMap(([key, named]) => (named === channel || named === rawName(channel) ? key : []));
    const isMeant = (way: NameAndUnit) => mayHold(bench, channel, way) && isNearly(way.name, channel, role, keys);
    return unknown
      .filter((heading) => waysToRead(heading).some(isMeant))
      .map(({ header, number }) => ({ channel, header, number }));
  });
}
