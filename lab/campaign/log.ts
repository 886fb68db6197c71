import type { Archive } from '../../archive/runs/runs.js';
import type { CampaignLog } from '../../dashboards/console/api/campaigns.js';
import { distinct, rowsOf, tellingSeries } from '../../reports/campaign/report.js';
import { campaignSubject } from '../documents/documents.js';
import { certificateRecord } from '../history/list.js';
import { openCampaign } from './progress.js';

/** What the log of a brake test shows, besides whatever has a limit. */
const STOP_METRICS = [
  'initial_speed',
  'kinetic_energy',
  'braking_time',
  'braking_distance',
  'mean_deceleration',
  'mean_brake_pressure',
  'peak_temperature',
];

/** Where a campaign stands, with what each stop measured, as its report has it, and the reports issued so far. */
export function campaignLog(archive: Archive, name: string): CampaignLog {
  const { stored, notes, runs, progress } = openCampaign(archive, name);
  const rows = rowsOf({ progress, stored, notes, runs: runs.map((run) => ({ ...run, details: {}, plots: () => [] })) });
  const columns = distinct([
    ...(rows.some(({ whole }) => !whole) ? STOP_METRICS : []),
    ...rows.flatMap((row) => row.checks.map(row.seriesOf)),
    ...tellingSeries(rows),
  ]).filter((column) => rows.some(({ metrics }) => metrics[column]));
  const values = rows.map(({ metrics, checks, seriesOf }) =>
    columns.map((column) => {
      const metric = metrics[column];
      if (!metric) return null;
      const { value, unit, uncertainty, lower_bound } = metric;
      const verdicts = checks.filter((check) => seriesOf(check) === column).map(({ verdict }) => verdict);
      const verdict = (['fail', 'inconclusive'] as const).find((one) => verdicts.includes(one));
      return { value, unit, uncertainty, lower_bound, verdict };
    }),
  );
  const issued = archive.certificatesOf({ campaign: name });
  const subject = issued.length > 0 ? campaignSubject(archive, name) : undefined;
  const reports = issued.map((one) => {
    const { number, state, issued_at, by, format } = certificateRecord(one);
    return { number, state, outdated: state === 'in-force' && !subject?.isUpToDate(one), issued_at, by, format };
  });
  const terms = Object.assign({}, ...runs.map(({ result }) => result.terms));
  return { ...progress, notes, columns, values, terms, reports };
}
