import { stat } from 'node:fs/promises';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { FlagsNeeded, shellWords } from '../../core/flags-needed.js';
import { guessAnswer } from '../../ingest/files/guess.js';
import { mergeMaps, type ReadOptions } from '../../ingest/files/options.js';
import { OpenQuestion } from '../../ingest/files/questions.js';

/** Each guess reads the file again. */
const MAX_GUESSES = 8;
const MAX_BYTES = 50e6;

const flagsOf = ({ map = [], rate, decimal, dateOrder }: ReadOptions): string[] => [
  ...map.flatMap((flag) => ['--map', flag]),
  ...(rate ? ['--rate', String(rate)] : []),
  ...(decimal ? ['--decimal', decimal === '.' ? 'point' : 'comma'] : []),
  ...(dateOrder ? ['--date-order', dateOrder] : []),
];

/** Adds to `refusal` a whole set of flags with which `attempt` was seen to succeed, or else how to look into the file. */
export async function withSuggestion(
  refusal: OpenQuestion,
  path: string,
  options: ReadOptions & { bench: Bench },
  attempt: (answers: ReadOptions) => Promise<unknown>,
): Promise<InputError> {
  let added: ReadOptions = {};
  const all = () => ({ ...options, ...added, map: mergeMaps(options.map, added.map) });
  let { question } = refusal;
  for (let left = (await stat(path)).size > MAX_BYTES ? 0 : MAX_GUESSES; left > 0; left--) {
    try {
      const answer = await guessAnswer(path, all(), question);
      if (!answer) break;
      added = { ...added, ...answer, map: mergeMaps(added.map, answer.map) };
      await attempt(all());
      return new FlagsNeeded(refusal.message, flagsOf(added));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof OpenQuestion)) break;
      question = error.question;
    }
  }
  const look = shellWords(['benchcert', 'inspect', path]);
  return new InputError(
    `${refusal.message}\nNo flags were found that would do. This shows what the file holds:\n  ${look}`,
  );
}
