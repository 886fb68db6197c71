import type { Remark } from '../../../core/run/remarks.js';

/** GET and POST /api/{runs,campaigns,benches}/:name/remarks, and POST …/photos */
export interface RemarksReply {
  /** The sealed run that they are on. */
  readonly run: string | null;
  /** On a bench's routes: the run that is open, or that `key` asked for. */
  readonly key?: string;
  readonly remarks: readonly Remark[];
  /** The documents in force that were issued before the last of them was added. */
  readonly issued_before: readonly string[];
}
