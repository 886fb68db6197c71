import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { renderCampaignReport } from '../../reports/campaign/index.js';
import type { Attachment, DocumentOptions, Rendered } from '../../reports/document.js';
import { jsonAttachment } from '../documents/options.js';
import { openRun } from '../history/sealed-run.js';
import { openCampaign } from './progress.js';

export interface CampaignReport {
  /** The revisions that it reports, oldest first. */
  readonly runs: SealedRun[];
  render(options: DocumentOptions): Promise<Rendered>;
}

const RESULTS_VERSION = 1;

/** The report of a campaign as it stands now. */
export function campaignReport(archive: Archive, name: string): CampaignReport {
  const { stored, notes, sealed, runs, progress } = openCampaign(archive, name);

  function render(options: DocumentOptions): Promise<Rendered> {
    const folders = sealed.map((run) => archive.folderOf(run));
    const attachments: Attachment[] = [
      ...(options.attachments ?? []),
      ...(stored ? [{ name: 'plan.yaml', mediaType: 'application/yaml', content: Buffer.from(stored.text) }] : []),
      jsonAttachment('campaign.json', { ...progress, notes }),
      // One file, or a long campaign's list of attachments would fill a page.
      jsonAttachment('results.json', {
        version: RESULTS_VERSION,
        runs: runs.map(({ manifest_sha256, result }, i) => ({
          name: sealed[i].name,
          manifest_sha256,
          manifest: folders[i].manifest,
          result,
        })),
      }),
    ];
    const reported = runs.map((run, i) => ({
      ...run,
      details: folders[i].details(),
      plots: () => openRun(archive, sealed[i]).plots(),
    }));
    return renderCampaignReport({ progress, stored, notes, runs: reported }, { ...options, attachments });
  }
  return { runs: sealed, render };
}
