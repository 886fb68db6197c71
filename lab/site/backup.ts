import { resolve } from 'node:path';
import { backUp, type Copied, restore } from '../../archive/backup.js';
import type { Site } from '../../core/site/site.js';
import { withArchive } from '../history/sealed-run.js';

export interface Copy extends Copied {
  /** The folder that was made. */
  readonly path: string;
}

const keysOf = ({ documents }: Site) => ({ selfSigned: !documents.pkcs12 });

/** Copies the archive, with its journal and keys, into a new folder. The recorder may keep running. */
export const backUpSite = (site: Site, folder: string): Promise<Copy> =>
  withArchive(site.data, (archive) => ({ path: resolve(folder), ...backUp(archive, folder, keysOf(site)) }));

/** Makes the site's data folder, which must be new or empty, from a backup. */
export const restoreSite = (site: Site, backup: string): Copy & { readonly made_at: string } => ({
  path: site.data,
  ...restore(backup, site.data, keysOf(site)),
});
