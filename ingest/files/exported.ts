/** What `export` writes into a table so that it is understood when it is read back. */
import type { TableFile } from './table.js';

/** A column with this header marks whatever is made from the file as simulated. */
export const SIMULATED_COLUMN = 'simulated_by_benchcert';

export const SHEETS = { metrics: 'metrics', samples: 'samples' } as const;

export const isSimulated = ({ simulated = false, headings }: TableFile): boolean =>
  simulated || headings.some(({ header }) => header === SIMULATED_COLUMN);
