/** Channels with times of their own are read in parts, each a table with one time column. */
import type { Finding } from '../../core/run/findings.js';
import type { ColumnRequest, TableFile } from './table.js';

/** Each part has the time's requests too. Most files are one part. */
export function partsOf<R extends ColumnRequest>(file: TableFile, requests: readonly R[]): (readonly R[])[] {
  const byHeading = new Map(requests.map((request) => [request.heading, request]));
  return (
    file.split?.(requests).map((part) => part.flatMap(({ heading }) => byHeading.get(heading) ?? [])) ?? [requests]
  );
}

/** What is wrong with the whole file comes with each part. */
export const distinctFindings = (findings: readonly Finding[]): Finding[] => [
  ...new Map(findings.map((one) => [one.message, one])).values(),
];

/** Seconds from the earliest part's time zero to each one's. */
export function alignStarts(starts: readonly (number | null)[]): { startUs: number | null; delays: number[] } {
  const dated = starts.filter((start) => start !== null);
  const startUs = dated.length > 0 ? Math.min(...dated) : null;
  return { startUs, delays: starts.map((start) => (start === null || startUs === null ? 0 : (start - startUs) / 1e6)) };
}
