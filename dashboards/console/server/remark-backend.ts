import type { PhotoType } from '../../../core/run/remarks.js';
import type { RemarksReply } from '../api/remarks.js';

/** `pending`: the recorder has that run now. Any other key must be of a sealed run. */
export type RemarkSubject =
  { readonly run: string } | { readonly campaign: string } | { readonly key: string; readonly pending: boolean };

export interface RemarkBackend {
  /** For a bench, those on its latest sealed run. */
  list(subject: RemarkSubject | { readonly bench: string }): Promise<RemarksReply>;
  add(subject: RemarkSubject, remark: { text?: string; by?: string; photo?: Uint8Array }): Promise<RemarksReply>;
  photo(entry: number): Promise<{ readonly type: PhotoType; readonly bytes: Uint8Array }>;
}
