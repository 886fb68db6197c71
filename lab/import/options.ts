import type { Bench } from '../../core/bench/bench.js';
import type { RunDetails } from '../../core/run/run.js';
import type { HistoryMapping } from '../../ingest/influx/history/mapping.js';
import type { Range } from '../../ingest/influx/history/source.js';
import type { FileOptions } from '../files/analyse-file.js';
import type { Notify } from '../notify.js';
import type { ImportStep } from './summary.js';

export interface ImportOptions {
  readonly bench: Bench;
  /** Sealed with each run as they are, so they must have been checked. */
  readonly details: RunDetails;
  /** Who imports, for the ledger. Absent: this computer's user. */
  readonly by?: string;
  /** Import afresh what is only in void runs. */
  readonly again?: boolean;
  /** Stops between runs. */
  readonly signal?: AbortSignal;
  /** Gets warnings. */
  readonly notify?: Notify;
  report?(step: ImportStep): void;
}

export interface FilesOptions {
  /** Files and folders. */
  readonly paths: readonly string[];
  /** How to read them. It is kept with each run. */
  readonly reading?: Omit<FileOptions, 'procedure' | 'settings' | 'marks'>;
}

export interface HistoryOptions {
  readonly mapping: HistoryMapping;
  readonly range: Range;
  /** In seconds: the lead-in, the tail, and the rest that parts two runs. */
  readonly cuts?: { readonly before?: number; readonly after?: number; readonly rest?: number };
  /** By channel, the change that counts as work, with its unit. */
  readonly thresholds?: Readonly<Record<string, string>>;
  /** The range is one run. */
  readonly whole?: boolean;
  /** The times were the devices' own. Telegraf and Node-RED stamp on arrival unless they are told otherwise. */
  readonly deviceTime?: boolean;
}
