import type { LongTest } from '../../core/parts/long-test.js';
import type { Site } from '../../core/site/site.js';
import { certificateRecord } from '../history/list.js';
import type { CertificateRecord } from '../history/records.js';
import { withArchive } from '../history/sealed-run.js';
import { readLongTest } from './long-test.js';

export interface LongTestDescription extends LongTest {
  /** The reports that were issued of the whole test. */
  readonly certificates: readonly CertificateRecord[];
}

export const showLongTest = (site: Site, id: string): Promise<LongTestDescription> =>
  withArchive(site.data, (archive) => ({
    ...readLongTest(archive, id),
    certificates: archive.certificatesOf({ test: id }).map(certificateRecord),
  }));
