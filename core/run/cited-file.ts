/** A sealed file that is too large to attach to its certificate. */
export interface CitedFile {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}
