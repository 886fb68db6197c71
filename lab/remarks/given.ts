// Photographs and remarks as flags give them.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readingDatabase } from '../../archive/storage/database-reading.js';
import { InputError, messageOf } from '../../core/errors.js';
import { checkPhotoBytes, readPicture } from '../../reports/pictures/read.js';
import type { Notify } from '../notify.js';
import { loadSite } from '../site/site.js';
import { type ControlOptions, statusOfBench } from '../station/run-control.js';
import type { NewRemark, RemarkTarget } from './remarks.js';

export interface RemarkOptions {
  readonly text?: string;
  /** Paths. */
  readonly photo?: readonly string[];
  /** One for each photograph, in the same order. */
  readonly caption?: readonly string[];
  readonly by?: string;
}

function readPhoto(path: string): Buffer {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found?.isFile()) throw new InputError('there is no such file');
    checkPhotoBytes(found.size);
    const bytes = readFileSync(path);
    readPicture(bytes);
    return bytes;
  } catch (error) {
    throw new InputError(`--photo ${path}: ${messageOf(error)}`);
  }
}

export function remarksGiven({ text, photo = [], caption = [], by }: RemarkOptions): NewRemark[] {
  if (caption.length > 0 && caption.length !== photo.length)
    throw new InputError('give one --caption for each --photo, in the same order, or none');
  return [
    ...(text === undefined ? [] : [{ text, by }]),
    ...photo.map((path, i) => ({ photo: readPhoto(path), text: caption[i], by })),
  ];
}

/** The run that is open on a bench. It must be one that this data folder will seal. */
export async function openRunOn(options: ControlOptions, notify: Notify): Promise<RemarkTarget> {
  const key = (await statusOfBench(options, notify)).runs.find(({ state }) => state === 'open')?.key;
  if (!key) throw new InputError(`no run is open on ${options.bench}; name a sealed one, such as R00001`);
  const { data } = loadSite(options);
  const here = readingDatabase(join(data, 'journal.db'), (db) =>
    db.prepare('SELECT 1 FROM windows WHERE key = ?').get(key),
  );
  if (!here)
    throw new InputError(`that run is not being recorded in ${data}; use the recorder's console, or its --data`);
  return { key };
}
