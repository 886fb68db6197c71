import type { Command } from 'commander';
import { during } from '../../core/progress.js';
import type { ReadOptions } from '../../ingest/files/index.js';
import { type Inspection, inspectFile } from '../../ingest/files/inspect.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { addFileOptions } from '../options/file.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson, table } from '../output.js';

interface Options extends SiteOptions, ReadOptions {
  readonly bench: string;
  readonly json?: boolean;
}

const shown = (value: number | null): string =>
  value === null
    ? ''
    : String(Number.isInteger(value) ? value : Number(value.toPrecision(Math.abs(value) < 1e6 ? 7 : 15)));

function inspectionText({ format, rows, time, columns, notes, findings }: Inspection): string {
  const facts = [
    ['format', format],
    ['rows', String(rows)],
    ['time', time ? `${shown(time.start_s)} s to ${shown(time.end_s)} s (read as: ${time.read_as})` : 'unknown'],
    ['date', time?.started_at ?? 'unknown'],
  ];
  const lines = columns.map(({ number, header, series, unit, holds, count, min, max, channel }) => [
    String(number),
    series ? `${header} (${series})` : header,
    unit ?? '',
    holds === 'numbers' ? String(count) : holds,
    shown(min),
    shown(max),
    channel ?? '',
  ]);
  const heads = ['column', 'header', 'unit', 'values', 'minimum', 'maximum', 'channel'];
  const remarks = [...notes, ...findings.map(({ message }) => message)].map((text) => `note: ${text}`);
  return [table(facts, ''), table([heads, ...lines], ''), remarks.join('\n')].join('\n\n').trimEnd();
}

export function register(program: Command): void {
  const command = program
    .command('inspect <file>')
    .description("show a file's format, columns, units, time span and ranges, to work out --map")
    .option('--bench <bench>', 'the bench whose channels to look for', 'generic')
    .option('--json', "print JSON, with values in the file's own units");
  addSiteOptions(addFileOptions(command)).action(async (file: string, options: Options) => {
    const bench = loadBench(options.bench, loadSite(options));
    const inspection = await during(`reading ${file}`, () => inspectFile(file, { ...options, bench }));
    if (options.json) printJson(inspection);
    else print(inspectionText(inspection));
  });
}
