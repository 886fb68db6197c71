import type { Command } from 'commander';
import type { EntryBody } from '../../archive/ledger/entry.js';
import { enteredPart, parseTestId } from '../../core/parts/part.js';
import { markFlags } from '../../core/run/mark-text.js';
import type { Instrument } from '../../core/run/result.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import type { RunDescription } from '../../lab/history/records.js';
import { showRun } from '../../lab/history/show-run.js';
import { showLongTest } from '../../lab/parts/show.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson, table } from '../output.js';
import { certificatesText, compactTable, marksOf, minuteOf } from '../text/history.js';
import { longTestText } from '../text/long-test.js';
import { resultText } from '../text/result.js';

function detailRows({
  details: { settings, procedure: _, marks, part, ...details },
  ...run
}: RunDescription): string[][] {
  return [
    ['bench', run.bench.name],
    ['began', run.started_at ? `${minuteOf(run.started_at)} UTC` : 'undated'],
    ...(part ? [['part', `${part.number} of the long test ${enteredPart(part, run.id).test}`]] : []),
    ...Object.entries(details).map(([name, value]) => [name.replace('_', ' '), value]),
    ...Object.entries(settings ?? {}).map(([name, value]) => ['set', `${name}=${value}`]),
    ...markFlags(marks).map((flag) => ['marked', flag]),
    ...(run.imported_from ? [['imported from', run.imported_from.from]] : []),
    ['sealed with', `${run.software}, method ${run.method}`],
  ];
}

const sensorRow = ({ channel, sensor, accuracy, calibration }: Instrument): string[] => [
  ...[channel, sensor ?? '', accuracy ?? ''],
  calibration ? `${calibration.certificate} of ${calibration.date}, due ${calibration.due}` : '',
];

const entryRow = (entry: EntryBody): string[] => [
  ...[String(entry.sequence), minuteOf(entry.at), entry.by, entry.action],
  ('run' in entry && entry.run) || ('certificate' in entry && entry.certificate) || '',
  ('reason' in entry && entry.reason) || '',
];

function runText(run: RunDescription, display: DisplayOptions): string {
  const marks = marksOf(run);
  const revisions = run.revisions.map(({ name, sealed_at, by, verdict, reason }) => {
    return [name, minuteOf(sealed_at), by, verdict ?? 'unreadable', reason ?? ''];
  });
  const files = [`${run.folder}: ${run.files.join(', ')}`, ...run.certificates.map(({ path }) => path)];
  return [
    [
      `${run.id}, revision ${run.revision}${marks && ` (${marks})`}`,
      ...(run.voided === null ? [] : [`VOID, so its result does not stand: ${run.voided}`]),
      ...(run.superseded_by === null ? [] : [`SUPERSEDED by ${run.superseded_by}`]),
      table(detailRows(run)),
    ].join('\n'),
    resultText(run, display, run.voided !== null || run.superseded_by !== null) +
      (run.voided !== null ? ' (VOID)' : run.superseded_by ? ' (SUPERSEDED)' : ''),
    `Sensors\n${compactTable(['channel', 'sensor', 'accuracy', 'calibration'], run.instruments.map(sensorRow))}`,
    `Revisions\n${compactTable(['revision', 'sealed (UTC)', 'by', 'verdict', 'reason'], revisions)}`,
    `Certificates\n${run.certificates.length > 0 ? certificatesText(run.certificates) : '  none issued'}`,
    `Ledger\n${compactTable(['entry', 'at (UTC)', 'by', 'action', 'of', 'reason'], run.ledger.map(entryRow))}`,
    `Files\n${table(files.map((file) => [file]))}`,
  ].join('\n\n');
}

async function show(name: string, options: SiteOptions & { readonly json?: boolean }): Promise<void> {
  const site = loadSite(options);
  const id = parseTestId(name);
  if (id) {
    const test = await showLongTest(site, id);
    return options.json ? printJson(test) : print(longTestText(test, site.documents.display));
  }
  const run = await showRun(site, name);
  if (options.json) printJson(run);
  else print(runText(run, site.documents.display));
}

export function register(program: Command): void {
  const command = program
    .command('show <run>')
    .description("a sealed run's details, result, revisions, certificates, ledger entries and files")
    .addOption(jsonOption());
  addSiteOptions(command).action(show);
}
