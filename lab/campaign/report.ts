import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { renderCampaignReport } from '../../reports/campaign/index.js';
import type { DocumentOptions, Rendered } from '../../reports/document.js';
import { jsonAttachment, manifestsAttachment } from '../documents/options.js';
import { openRun } from '../history/sealed-run.js';
import { openCampaign } from './progress.js';

export interface CampaignReport {
  /** The revisions that it reports, oldest first. */
  readonly runs: SealedRun[];
  render(options: DocumentOptions): Promise<Rendered>;
}

/** The report of a campaign as it stands now. */
export function campaignReport(archive: Archive, name: string): CampaignReport {
  const { stored, notes, sealed, runs, progress } = openCampaign(archive, name);

  function render(options: DocumentOptions): Promise<Rendered> {
    const byId = new Map(sealed.map((run) => [run.id, run]));
    const results = new Map(runs.map(({ id, result }) => [id, result]));
    const attachments = [
      ...(options.attachments ?? []),
      ...(stored ? [{ name: 'plan.yaml', mediaType: 'application/yaml', content: Buffer.from(stored.text) }] : []),
      jsonAttachment('campaign.json', { ...progress, notes }),
      // One file, or a long campaign's list of attachments would fill a page.
      manifestsAttachment(sealed.map((run) => ({ folder: archive.folderOf(run), result: results.get(run.id) }))),
    ];
    const reported = runs.map((run) => {
      const first = byId.get(run.parts?.[0] ?? run.id) as SealedRun;
      // A long test has its traces in the certificates of its parts.
      const plots = () => (run.parts ? [] : openRun(archive, first).plots());
      return { ...run, details: archive.folderOf(first).details(), plots };
    });
    return renderCampaignReport({ progress, stored, notes, runs: reported }, { ...options, attachments });
  }
  return { runs: sealed, render };
}
