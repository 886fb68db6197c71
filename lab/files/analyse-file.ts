import { basename } from 'node:path';
import {
  analyseReadings,
  analyseToPlot,
  missingChannels,
  planOf,
  readableMetrics,
  type TestOptions,
} from '../../analysis/index.js';
import { refuseMarks } from '../../analysis/readings.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import { type Marks, marksSchema } from '../../core/run/marks.js';
import type { Plot } from '../../core/run/plot.js';
import type { Readings } from '../../core/run/readings.js';
import type { Recording } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { validate } from '../../core/schema.js';
import { type Mapping, type ReadOptions, readReadings, readRecording } from '../../ingest/files/index.js';
import { OpenQuestion } from '../../ingest/files/questions.js';

export interface FileOptions extends TestOptions, ReadOptions {
  /** When the test began, in microseconds since 1970. It overrides what the file says. */
  readonly date?: number;
  /** `date` is only for a file that has none. */
  readonly keepOwnDate?: boolean;
}

export interface AnalysedFile {
  readonly data: { readonly recording: Recording } | { readonly readings: Readings };
  readonly mapping: Mapping;
  readonly result: Result;
  plots(): Plot[];
}

/** A program may pass anything, and a misspelt key must not pass for no mark. */
function checkMarks(marks: Marks | undefined): void {
  const outcome = validate(marksSchema.strict().optional(), marks);
  if ('value' in outcome) return;
  const lines = outcome.problems.map(({ path, message }) => `${['marks', ...path].join('.')}: ${message}`);
  throw new InputError(lines.join('\n'));
}

/** Reads a recording, or a table of readings, and judges it. */
export async function analyseFile(path: string, bench: Bench, options: FileOptions): Promise<AnalysedFile> {
  try {
    return await readAndJudge(path, bench, options);
  } catch (error) {
    if (!(error instanceof OpenQuestion)) throw error;
    const { withSuggestion } = await import('./suggest.js');
    throw await withSuggestion(error, path, { ...options, bench }, (answers) =>
      readAndJudge(path, bench, { ...options, ...answers }),
    );
  }
}

async function readAndJudge(path: string, bench: Bench, options: FileOptions): Promise<AnalysedFile> {
  const { date } = options;
  checkMarks(options.marks);
  if (options.readings) {
    refuseMarks(options.marks);
    const { terms } = planOf(bench, options.procedure, options.settings);
    const read = await readReadings(path, { ...options, terms, metrics: readableMetrics(bench, options) });
    const readings = { ...read.readings, startUs: date ?? null };
    return {
      data: { readings },
      mapping: read.mapping,
      result: analyseReadings(readings, bench, options),
      plots: () => [],
    };
  }
  const read = await during(`reading ${basename(path)}`, () => readRecording(path, { ...options, bench }));
  const own = read.recording.startUs;
  const recording = { ...read.recording, startUs: (options.keepOwnDate ? own : null) ?? date ?? own };
  const [missing] = missingChannels(recording, bench, options);
  if (missing) {
    const found = [...recording.channels.keys()].join(', ');
    const error = new InputError(
      `${path}: no column for ${missing.join(' or ')}, only for ${found}; name one with --map ${missing[0]}=COLUMN:UNIT`,
    );
    throw new OpenQuestion(error, { channels: missing });
  }
  const analysed = during('analysing', () => analyseToPlot(recording, bench, options));
  return { data: { recording }, mapping: read.mapping, ...analysed };
}
