import type { Bench } from '../../../core/bench/bench.js';
import type { Recording } from '../../../core/run/recording.js';
import type { OpeningDetails } from '../../../core/run/run.js';
import type { ReadOptions } from '../../files/index.js';
import type { Log } from '../../protocol/link.js';
import type { Source } from '../source.js';

/** What the command line knows that a source may need. */
export interface SourceContext {
  readonly bench: Bench;
  /** The bench as its file now stands, for a live source to follow. */
  readonly edited?: () => Bench;
  readonly pace: number;
  readonly map?: readonly string[];
  /** How to read a file. */
  readonly file?: ReadOptions;
  /** Replaces the bench file's, for a serial port. */
  readonly baud?: number;
  readonly log?: Log;
  /** Shown a serial port's lines as they come. `opened`: they are the first since it was opened. */
  readonly onLines?: (lines: readonly (string | null)[], opened: boolean) => void;
  /** The run that the user described, checked against the bench. */
  details(): OpeningDetails;
  /** Passed in, because ingest/ knows neither rigs nor simulators. */
  simulate(): { recording: Recording; details: OpeningDetails };
}

export interface SourceKind {
  /** What follows the colon in `--source`, for a kind that takes something. */
  readonly argument?: string;
  /** Checks all that can be checked before the first sample. */
  open(argument: string, context: SourceContext): Promise<Source>;
}
