export const REMARK_LIMITS = {
  photoBytes: 12 * 2 ** 20,
  /** A PNG is unpacked each time that it is printed, and a JPEG is not. */
  pixels: { jpeg: 52e6, png: 16e6 },
  side: 16_000,
  text: 2000,
  caption: 500,
  by: 200,
  /** On one run, or on one campaign itself. */
  photos: 40,
  remarks: 200,
} as const;

export type PhotoType = 'jpeg' | 'png';

/** What a person added to a run or a campaign: words, a photograph, or a photograph with its caption. */
export interface Remark {
  /** The ledger entry that added it. */
  readonly entry: number;
  readonly at: string;
  readonly by: string;
  /** It was added before the run was sealed. */
  readonly during_run: boolean;
  readonly text: string | null;
  readonly photo: { readonly sha256: string; readonly type: PhotoType } | null;
  /** Its text is missing from the archive, or has changed. */
  readonly text_lost: boolean;
}
