import type { Command } from 'commander';
import type { Result } from '../../core/run/result.js';
import { parseDate } from '../../core/time.js';
import { displayFor } from '../../lab/documents/options.js';
import { type JudgeOptions, judgeFile } from '../../lab/files/judge.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { benchOption, jsonOption, procedureOption, setOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addFileOptions } from '../options/file.js';
import { addMarkOptions } from '../options/marks.js';
import { addItemOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { exitStatus, note, print, printJson } from '../output.js';
import { resultText } from '../text/result.js';

interface Options extends SiteOptions, JudgeOptions {
  readonly json?: boolean;
}

async function run(file: string, options: Options): Promise<void> {
  const site = loadSite(options);
  const show = (result: Result) =>
    options.json ? printJson(result) : print(resultText(result, displayFor(site, options)));
  const { verdict } = await judgeFile(site, file, options, note, show);
  process.exitCode = exitStatus(verdict);
}

export function register(program: Command): void {
  const command = program
    .command('analyse <file>')
    .alias('analyze')
    .description("judge a file against the bench's requirements, and store nothing")
    .addOption(benchOption())
    .addOption(procedureOption())
    .addOption(setOption())
    .option('--readings', 'the file has a row per event and a column per metric')
    .option('--date <date>', "when the test began, if the file doesn't say: 2026-03-31 or 2026-03-31T14:00Z", parseDate)
    .option('--pdf <out>', 'also write a draft certificate to this file')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(addItemOptions(addFileOptions(addMarkOptions(command))))).action(run);
}
