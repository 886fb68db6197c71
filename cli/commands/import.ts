import { Command, Option } from 'commander';
import { InputError } from '../../core/errors.js';
import { parseDate } from '../../core/time.js';
import { warnOfNewCampaign } from '../../lab/history/names.js';
import { importFiles, importHistory } from '../../lab/import/index.js';
import type { FilesOptions, ImportOptions } from '../../lab/import/options.js';
import type { ImportSummary } from '../../lab/import/summary.js';
import { detailsOf, type RunOptions } from '../../lab/input/details.js';
import { type MarkOptions, parseMarks, withMarks } from '../../lab/input/marks.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { interruption } from '../interrupt.js';
import { benchOption, jsonOption, mapOption } from '../options/common.js';
import { addFileOptions } from '../options/file.js';
import { addHistoryOptions, type HistoryFlags, historyOf, historyOptions } from '../options/influx-history.js';
import { addMarkOptions } from '../options/marks.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, exitStatus, note, print, printJson } from '../output.js';
import { importText, stepText } from '../text/import.js';

interface Options extends SiteOptions, RunOptions, MarkOptions, HistoryFlags {
  readonly bench: string;
  readonly by?: string;
  readonly again?: boolean;
  readonly json?: boolean;
}

/** The flags that only an import of files takes. */
const fileOptions = (): Option[] => [
  new Option('--readings', 'the file has a row per event and a column per metric'),
  new Option(
    '--date <date>',
    "when the test began, if the file doesn't say: 2026-03-31 or 2026-03-31T14:00Z",
  ).argParser(parseDate),
  ...addFileOptions(new Command(), { map: false }).options,
];

/** Runs that were there already count, so that a second try ends as the first did. */
function statusOf({ imported, duplicates, failed, interrupted }: ImportSummary): number {
  if (interrupted || failed.length > 0) return EXIT.badInput;
  const statuses = [...imported, ...duplicates].map(({ verdict, voided }) =>
    verdict && voided === null ? exitStatus(verdict) : EXIT.ok,
  );
  return [EXIT.fail, EXIT.undecided].find((status) => statuses.includes(status)) ?? EXIT.ok;
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  const given = (flags: Option[]) => flags.filter((flag) => command.getOptionValue(flag.attributeName()) !== undefined);
  const ofFiles = paths.length > 0;
  const stray = ofFiles && options.influx ? '--influx' : given(ofFiles ? historyOptions() : fileOptions())[0]?.long;
  if (stray) {
    throw new InputError(`${stray} is for importing ${ofFiles ? 'from InfluxDB, not files' : 'files'}; leave it out`);
  }
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  const details = withMarks(detailsOf(bench, options), parseMarks(options));
  warnOfNewCampaign(site.data, details.campaign, note);
  const reading: FilesOptions['reading'] = Object.fromEntries(
    ['map', ...given(fileOptions()).map((flag) => flag.attributeName())].map((name) => [
      name,
      command.getOptionValue(name),
    ]),
  );
  const { by, again } = options;
  const shared: ImportOptions = {
    bench,
    details,
    by,
    again,
    signal: interruption(),
    notify: note,
    // The terminal's progress line says how far the search has got.
    report: (step) => step.kind === 'progress' || note(stepText(step)),
  };
  const summary = await (ofFiles
    ? importFiles(site, { ...shared, paths, reading })
    : importHistory(site, { ...shared, ...historyOf(options) }));
  if (options.json) printJson(summary);
  else print(importText(summary));
  process.exitCode = statusOf(summary);
}

export function register(program: Command): void {
  const command = program
    .command('import [files-or-folders...]')
    .description('analyse and seal historic runs, from files or from InfluxDB (which is only read)')
    .addOption(benchOption())
    .addOption(mapOption())
    .option('--by <name>', "who imports, for the ledger (default: this computer's user)")
    .option('--again', 'import afresh what is only in void runs')
    .addOption(jsonOption());
  addSiteOptions(addMarkOptions(addRunOptions(command))).optionsGroup('From files only:');
  for (const option of fileOptions()) command.addOption(option);
  addHistoryOptions(command).action(run);
}
