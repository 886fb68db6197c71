import type { Command } from 'commander';
import { restoreSite } from '../../lab/site/backup.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { reportCopy } from '../text/copy.js';

export function register(program: Command): void {
  const command = program
    .command('restore <backup>')
    .description('make the data folder, which must be new or empty, from a backup')
    .addOption(jsonOption());
  addSiteOptions(command).action((backup: string, options: SiteOptions & { json?: boolean }) =>
    reportCopy(restoreSite(loadSite(options), backup), options),
  );
}
