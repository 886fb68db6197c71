import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { checkLineOptions } from '../../ingest/agent/sources/lines/parser.js';
import { benchFrom } from './benches.js';

export interface BenchProblem {
  /** From 1. Null: it is about the whole file. */
  readonly line: number | null;
  readonly message: string;
}

const FILE = 'bench file';
const PLACE = new RegExp(`^${FILE}(?::(\\d+))?: `, 'm');
const MOST_PROBLEMS = 100;

function lineOf(text: string, key: string): number | null {
  const pattern = new RegExp(`^["']?${key}["']? *:`);
  return text.split(/\r\n?|\n/).findIndex((line) => pattern.test(line)) + 1 || null;
}

function columnProblems(bench: Bench): BenchProblem[] {
  try {
    for (const settings of [bench.sources?.serial, bench.sources?.stdin]) checkLineOptions({ bench, settings });
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ line: lineOf(bench.text, 'sources'), message: error.message }];
  }
}

/** All that would keep the recorder or an agent from using `text` as the file of the bench `name`. */
export function problemsOf(text: string, name: string): BenchProblem[] {
  try {
    const bench = benchFrom(text, FILE);
    const renamed = { line: lineOf(text, 'name'), message: `name: must stay ${name}, under which its runs are kept` };
    return [...(bench.name === name ? [] : [renamed]), ...columnProblems(bench)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [whole, ...parts] = error.message.split(PLACE);
    if (parts.length === 0) return [{ line: null, message: whole }];
    return Array.from({ length: Math.min(MOST_PROBLEMS, parts.length / 2) }, (_, i) => {
      const [line, message] = [parts[2 * i], parts[2 * i + 1].trim()];
      return { line: Number(line) || (message.startsWith('the trigger') ? lineOf(text, 'trigger') : null), message };
    });
  }
}
