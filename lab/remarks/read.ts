import type { Remarked } from '../../archive/ledger/history.js';
import { photoFileOf, readRemarkFile, textFileOf } from '../../archive/remark-files.js';
import type { Remark } from '../../core/run/remarks.js';
import type { PrintedRemark } from '../../reports/photographs.js';
import type { Picture } from '../../reports/pictures/picture.js';
import { readPicture } from '../../reports/pictures/read.js';

export function remarkOf(data: string, entry: Remarked): Remark {
  const text = readRemarkFile(data, textFileOf(entry))?.toString() ?? null;
  return {
    entry: entry.sequence,
    at: entry.at,
    by: entry.by,
    during_run: entry.run_key !== undefined,
    text,
    photo: entry.photo ?? null,
    text_lost: text === null && entry.text_sha256 !== undefined,
  };
}

/** A lost file stops no document, which says that it is lost. */
export function printedRemark(data: string, entry: Remarked, run?: string): PrintedRemark {
  let picture: Picture | undefined;
  const read = () => {
    const bytes = readRemarkFile(data, photoFileOf(entry));
    return bytes && readPicture(bytes, { known: true });
  };
  return { ...remarkOf(data, entry), run, picture: () => (picture ??= read()) };
}
