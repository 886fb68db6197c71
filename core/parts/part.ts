// A run that outgrows the longest run is a long test, sealed in parts. The parts overlap, and each event has one owner.

/** The layout of a Part. */
export const PART_VERSION = 1;

/** The most that one sealed run holds. */
export interface LongestRun {
  readonly values: number;
  readonly events: number;
}

/** About an hour of 8 channels at 1 kHz. */
export const LONGEST_RUN: LongestRun = { values: 30e6, events: 10_000 };

/** How a part hands over to the next. Times are in its own seconds. */
export interface Seam {
  /** An event that begins from here on is the next part's. */
  readonly at_s: number;
  /** Where the next part's samples begin, before the seam, and where this part's end, after it. */
  readonly next_s: number;
  readonly end_s: number;
  /** For each window that a condition opens: no earlier opening counts, so that the next part keeps in step. */
  readonly resume_s: Readonly<Record<string, number>>;
}

/** A run's place in a long test. It is sealed among the run's details. Times are in its own seconds. */
export interface Part {
  readonly version: typeof PART_VERSION;
  /** From 1. */
  readonly number: number;
  /** The id of the first part. Null in that part itself. */
  readonly first: string | null;
  readonly previous: { readonly run: string; readonly manifest_sha256: string } | null;
  /** When its time zero was, from that of the first part. */
  readonly offset_s: number;
  /** The events that begin from here on are its own. Null in the first part. */
  readonly from_s: number | null;
  readonly resume_s: Seam['resume_s'];
  /** Null in the last part. */
  readonly seam: Seam | null;
}

export const FIRST_PART: Part = {
  version: PART_VERSION,
  number: 1,
  first: null,
  previous: null,
  offset_s: 0,
  from_s: null,
  resume_s: {},
  seam: null,
};

export const toMicroseconds = (seconds: number): number => Math.round(seconds * 1e6);

/** The part that follows a sealed one, as far as that one settles it. */
export function partAfter(part: Part, seam: Seam, previous: NonNullable<Part['previous']>): Part {
  const shifted = (seconds: number) => toMicroseconds(seconds - seam.next_s) / 1e6;
  return {
    ...FIRST_PART,
    number: part.number + 1,
    first: part.first ?? previous.run.split('.')[0],
    previous,
    offset_s: toMicroseconds(part.offset_s + seam.next_s) / 1e6,
    from_s: shifted(seam.at_s),
    resume_s: Object.fromEntries(Object.entries(seam.resume_s).map(([kind, at]) => [kind, shifted(at)])),
  };
}

/** Whether what begins at a time is this part's to count. A run that is no part owns everything. */
export const owns = (part: Part | undefined, time: number): boolean =>
  time >= (part?.from_s ?? -Infinity) && time < (part?.seam?.at_s ?? Infinity);

/** The last part is sealed under the run's own key. */
export const partKey = (key: string, number: number): string => `${key}#${number}`;

/** A long test is named after its first part: T00012 begins with R00012. */
export const testIdOf = (firstPart: string): string => `T${firstPart.slice(1)}`;

/** What the ledger says of a part, so that it knows a test's parts even where their folders are lost. */
export const enteredPart = ({ first, number, seam }: Part, run: string) => ({
  test: testIdOf(first ?? run.split('.')[0]),
  number,
  last: seam === null,
});

/** `T00012` from `t12`. Undefined for what names no long test. */
export function parseTestId(name: string): string | undefined {
  const [, digits] = /^t0*(\d{1,12})$/i.exec(name.trim()) ?? [];
  return digits && `T${digits.padStart(5, '0')}`;
}
