import { someOf } from '../../lab/history/list.js';
import type { CertificateRecord, ListedRun } from '../../lab/history/records.js';
import { table } from '../output.js';

/** `2026-03-01 10:00`, in UTC. */
export const minuteOf = (iso: string | null): string => iso?.slice(0, 16).replace('T', ' ') ?? 'undated';

/** Leaves out the columns that no row fills. */
export function compactTable(header: readonly string[], rows: readonly (readonly string[])[], indent = '  '): string {
  const used = header.map((_, column) => rows.some((row) => row[column] !== ''));
  return table(
    [header, ...rows].map((row) => row.filter((_, column) => used[column])),
    indent,
  );
}

export const marksOf = ({
  voided,
  imported,
  simulated,
}: Pick<ListedRun, 'voided' | 'imported' | 'simulated'>): string =>
  [voided !== null && 'VOID', imported && 'imported', simulated && 'simulated'].filter(Boolean).join(', ');

function stateText({ state, replaced_by, voided }: CertificateRecord): string {
  if (state === 'void') return `VOID: ${voided}`;
  return state === 'replaced' ? `replaced by ${replaced_by}` : 'in force';
}

export const certificatesText = (certificates: readonly CertificateRecord[]): string =>
  compactTable(
    ['number', 'issued (UTC)', 'by', 'reports', 'state'],
    certificates.map((one) => [
      one.number,
      minuteOf(one.issued_at),
      one.by,
      one.campaign === null ? one.runs[0] : `campaign ${one.campaign}: ${someOf(one.runs, 3)}`,
      stateText(one),
    ]),
  );
