import { writeFile } from 'node:fs/promises';
import { checkRunCount } from '../../analysis/history/compare.js';
import { overlaysOf } from '../../analysis/plots/overlay.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { RunComparison } from '../../core/history/run-comparison.js';
import { during, inTurn } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import type { DocumentOptions } from '../../reports/document.js';
import { comparisonOf, openRuns } from '../history/comparison.js';
import { type OpenRun, withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { checkOut } from './deliver.js';
import { documentOptionsFor, jsonAttachment } from './options.js';
import type { DeliveryOptions } from './terms.js';

/** Dated by its latest run, so that the same runs and options always give the same content. */
async function evidenceOf(
  archive: Archive,
  runs: readonly OpenRun[],
  comparison: RunComparison,
): Promise<DocumentOptions> {
  const { ledgerAttachment, originsOf, provenanceOf } = await import('./documents.js');
  const sealed = runs.map(({ run }) => run);
  const entries = runs.map(({ run }) => archive.ledger.get(run.position));
  const head = archive.ledger.get(Math.max(...runs.map(({ run }) => run.position)));
  if (!head) throw new InputError(`the ledger in ${archive.data} lacks these runs; restore it from a backup`);
  return {
    issuedAt: new Date(bodyOf(head)?.at ?? 0),
    provenance: { ...provenanceOf(head), ...originsOf(archive, sealed) },
    attachments: [
      jsonAttachment('comparison.json', comparison),
      ...runs.map(({ run, result }) => jsonAttachment(`${run.name}-result.json`, result)),
      ledgerAttachment(entries),
    ],
  };
}

/**
 * Sets sealed runs side by side, each against the first, and writes the comparison report to `out` if there is one.
 * `onCompared` is called before the report is drawn, which may still fail.
 */
export async function compareSealedRuns(
  site: Site,
  names: readonly string[],
  options: DeliveryOptions,
  notify?: Notify,
  onCompared?: (comparison: RunComparison) => void,
): Promise<RunComparison> {
  checkRunCount(names.length);
  return withArchive(site.data, async (archive) => {
    const out = options.out && checkOut(archive, options.out);
    const runs = openRuns(archive, names);
    const comparison = comparisonOf(archive, runs);
    onCompared?.(comparison);
    if (!out) return comparison;

    const { renderComparison } = await import('../../reports/comparison/index.js');
    const document = await documentOptionsFor(site, options, { keepKey: true });
    const plots = Array.from(
      inTurn(runs, ({ run }) => run.name),
      (run) => run.plots(),
    );
    const { pdf, warnings } = await during('drawing the report', async () =>
      renderComparison(
        { comparison, overlays: overlaysOf(plots) },
        { ...document, ...(await evidenceOf(archive, runs, comparison)) },
      ),
    );
    await writeFile(out, pdf);
    for (const warning of warnings) notify?.(warning);
    notify?.(`Report: ${out}`);
    return comparison;
  });
}
