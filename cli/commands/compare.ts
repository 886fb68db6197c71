import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { checkRunCount } from '../../analysis/history/compare.js';
import { overlaysOf } from '../../analysis/plots/overlay.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { MAX_COMPARED_RUNS, type RunComparison } from '../../core/history/run-comparison.js';
import { checkOut } from '../../lab/documents/deliver.js';
import { type DocumentFlags, displayFor, documentOptionsFor, jsonAttachment } from '../../lab/documents/options.js';
import { comparisonOf, openRuns } from '../../lab/history/comparison.js';
import { type OpenRun, withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { type Grid, gridsOf, inOneLine } from '../../reports/comparison/tables.js';
import type { DocumentOptions } from '../../reports/document.js';
import { jsonOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson, table } from '../output.js';

interface Options extends SiteOptions, DocumentFlags {
  readonly out?: string;
  readonly json?: boolean;
}

function gridText({ title, runs, rows, notes }: Grid): string {
  const body = rows.map(({ label, cells }) => [label, ...cells.map(inOneLine)]);
  return [
    title,
    ...(body.length > 0 ? [table([['', ...runs.map(inOneLine)], ...body])] : []),
    ...notes.map((text) => `  ${text}`),
  ].join('\n');
}

/** Dated by its latest run, so that the same runs and options always give the same content. */
async function evidenceOf(
  archive: Archive,
  runs: readonly OpenRun[],
  comparison: RunComparison,
): Promise<DocumentOptions> {
  const { ledgerAttachment, originsOf, provenanceOf } = await import('../../lab/documents/documents.js');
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

async function run(names: string[], options: Options): Promise<void> {
  checkRunCount(names.length);
  const site = loadSite(options);
  await withArchive(site.data, async (archive) => {
    const out = options.out && checkOut(archive, options.out);
    const runs = openRuns(archive, names);
    const comparison = comparisonOf(archive, runs);
    if (options.json) printJson(comparison);
    else print(gridsOf(comparison, displayFor(site, options)).map(gridText).join('\n\n'));
    if (!out) return;

    const { renderComparison } = await import('../../reports/comparison/index.js');
    const document = await documentOptionsFor(site, options, { keepKey: true });
    const { pdf, warnings } = await renderComparison(
      { comparison, overlays: overlaysOf(runs.map(({ plots }) => plots())) },
      { ...document, ...(await evidenceOf(archive, runs, comparison)) },
    );
    await writeFile(out, pdf);
    for (const warning of warnings) note(warning);
    note(`Report: ${out}`);
  });
}

export function register(program: Command): void {
  const command = program
    .command('compare <runs...>')
    .description(`set 2 to ${MAX_COMPARED_RUNS} sealed runs side by side, each against the first`)
    .option('--out <file>', 'also write the comparison report, a PDF')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(command)).action(run);
}
