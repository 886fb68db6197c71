import { isDeepStrictEqual } from 'node:util';
import type { RunData } from '../../archive/runs/folder.js';
import type { CorrectionOptions } from '../input/correction.js';
import { detailsOf, parseSettings } from '../input/details.js';
import { parseMarks, withMarks } from '../input/marks.js';
import { resultOf } from './revise.js';
import type { OpenRun } from './sealed-run.js';

/** A run before and after a correction, with nothing sealed. It is analysed again only if the test itself differs. */
export function correct(run: OpenRun, options: CorrectionOptions, data: RunData) {
  const earlier = { ...run.details, procedure: run.result.procedure };
  const kept = Object.fromEntries(
    Object.entries(earlier).filter(([name]) => !options.clear?.includes(name) && name !== 'part'),
  );
  const base = { settings: {}, ...kept, procedure: earlier.procedure };
  const sameProcedure = (options.procedure ?? earlier.procedure) === earlier.procedure;
  const settings = { ...(sameProcedure && base.settings), ...parseSettings(options.set) };
  const marks = parseMarks(options, options.clearMarks ? undefined : earlier.marks);
  const { part } = earlier;
  const details = { ...withMarks(detailsOf(run.bench, options, settings, base), marks), ...(part && { part }) };
  const sameTest =
    sameProcedure && isDeepStrictEqual(settings, earlier.settings) && isDeepStrictEqual(marks, earlier.marks);
  return {
    before: { details: earlier, result: run.result },
    after: { details, result: sameTest ? run.result : resultOf(data, run.bench, details) },
    unchanged: isDeepStrictEqual(details, earlier),
  };
}
