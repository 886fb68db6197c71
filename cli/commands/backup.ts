import type { Command } from 'commander';
import { backUpSite } from '../../lab/site/backup.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { reportCopy } from '../text/copy.js';

export function register(program: Command): void {
  const command = program
    .command('backup <folder>')
    .description('copy the archive, with its journal and keys, into a new folder; the recorder may keep running')
    .addOption(jsonOption());
  addSiteOptions(command).action(async (folder: string, options: SiteOptions & { json?: boolean }) =>
    reportCopy(await backUpSite(loadSite(options), folder), options),
  );
}
