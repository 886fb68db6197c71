/** The first pass over a file: what channels it has, how long they are, and what their properties say. */
import { quote } from '../../../../core/errors.js';
import { errorAt } from '../../table.js';
import type { ByteFile } from '../binary/bytes.js';
import type { Entry, Property, Storage } from './metadata.js';
import { walkSegments } from './segments.js';
import { STAMP, TEXT } from './types.js';

/** Properties and restarts that are kept, in the whole file. */
const MAX_KEPT = 1e6;

export interface TdmsObject {
  readonly properties: Map<string, Property>;
  /** Each later `wf_start_time`, with the sample that it dates. */
  readonly restarts: { sample: number; startUs: number }[];
  storage?: Storage;
  count: number;
  lost: number;
  /** What changed after samples were written, so that they don't all mean the same. */
  changed?: string;
}

const kindOf = ({ type, scaler }: Storage) => (type === TEXT || type === STAMP ? type : scaler?.id);

export function survey(file: ByteFile): { objects: Map<string, TdmsObject>; cut: boolean } {
  const objects = new Map<string, TdmsObject>();
  let kept = 0;
  const objectAt = (path: string): TdmsObject => {
    const object = objects.get(path) ?? { properties: new Map(), restarts: [], count: 0, lost: 0 };
    objects.set(path, object);
    return object;
  };
  const entry = ({ path, storage, properties }: Entry) => {
    const object = objectAt(path);
    if (typeof storage !== 'string') {
      const before = object.count > 0 ? object.storage : undefined;
      if (!before) object.storage = storage;
      else if (storage.count > 0 && (kindOf(before) !== kindOf(storage) || !storage.type.read)) {
        object.changed = 'data type';
      }
    }
    for (const [name, value] of properties) {
      const before = object.properties.get(name);
      if (before === undefined) kept++;
      if (before === undefined || object.count === 0) object.properties.set(name, value);
      else if (name === 'wf_start_time') {
        if (value === (object.restarts.at(-1)?.startUs ?? before)) continue;
        object.restarts.push({ sample: object.count, startUs: Number(value) });
        kept++;
      } else if (!Object.is(before, value)) object.changed = quote(name);
    }
    if (kept > MAX_KEPT) {
      const problem = `has more than the limit of ${MAX_KEPT / 1e6} million scale properties and start times; split it`;
      throw errorAt(file.path, null, null, problem);
    }
  };
  const cut = walkSegments(file, file.size, {
    entry,
    data({ chunk, repeats }) {
      for (const { rows, lanes } of chunk.blocks) for (const { path } of lanes) objectAt(path).count += rows * repeats;
    },
    lost(whole, part) {
      for (const [k, { rows, lanes }] of whole.blocks.entries()) {
        for (const { path } of lanes) objectAt(path).lost = rows - part.blocks[k].rows;
      }
    },
  });
  return { objects, cut };
}
