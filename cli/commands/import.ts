import { Command, Option } from 'commander';
import { Archive, computerUser } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { parseDate } from '../../core/time.js';
import { type FilesRequest, importFiles } from '../../lab/import/files.js';
import { importHistory } from '../../lab/import/history.js';
import { type ImportRequest, statusOf } from '../../lab/import/outcome.js';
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
import { note, print, printJson } from '../output.js';
import { importJson, importText, stepText } from '../text/import.js';

interface Options extends SiteOptions, RunOptions, MarkOptions, HistoryFlags {
  readonly bench: string;
  readonly by?: string;
  readonly again?: boolean;
  readonly json?: boolean;
}

const MAX_NAME_LENGTH = 200;

/** The flags that only an import of files takes. */
const fileOptions = (): Option[] => [
  new Option('--readings', 'each file is a table with one row for each event and one column for each metric'),
  new Option('--date <date>', "when the test began, if the file doesn't say: 2026-03-31").argParser(parseDate),
  ...addFileOptions(new Command(), { map: false }).options,
];

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  const given = (flags: Option[]) => flags.filter((flag) => command.getOptionValue(flag.attributeName()) !== undefined);
  const ofFiles = paths.length > 0;
  const stray = ofFiles && options.influx ? '--influx' : given(ofFiles ? historyOptions() : fileOptions())[0]?.long;
  if (stray) {
    throw new InputError(`${stray} is for importing ${ofFiles ? 'from InfluxDB, not files' : 'files'}; leave it out`);
  }
  const by = options.by?.trim() ?? computerUser();
  if (by === '' || by.length > MAX_NAME_LENGTH) throw new InputError(`--by takes 1 to ${MAX_NAME_LENGTH} characters`);
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  const details = withMarks(detailsOf(bench, options), parseMarks(options));
  const history = ofFiles ? undefined : historyOf(options, site);
  const reading: FilesRequest['options'] = Object.fromEntries(
    ['map', ...given(fileOptions()).map((flag) => flag.attributeName())].map((name) => [
      name,
      command.getOptionValue(name),
    ]),
  );

  const archive = Archive.open(site.data);
  try {
    const request: ImportRequest = {
      archive,
      bench,
      details,
      by,
      again: options.again,
      signal: interruption(),
      report: (step) => note(stepText(step)),
    };
    const done = await (history
      ? importHistory({ ...request, ...history })
      : importFiles({ ...request, paths, options: reading }));
    if (options.json) printJson(importJson(done));
    else print(importText(done));
    process.exitCode = statusOf(done);
  } finally {
    archive.close();
  }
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
  addSiteOptions(addMarkOptions(addRunOptions(command))).optionsGroup('From files:');
  for (const option of fileOptions()) command.addOption(option);
  addHistoryOptions(command).action(run);
}
