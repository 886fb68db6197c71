import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { z } from 'zod';
import { InputError, messageOf } from './errors.js';
import { validate } from './schema.js';

export const MAX_YAML_LENGTH = 256 * 1024;
const MAX_DEPTH = 32;

/** Where the deepest part of `path` that exists is written. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = pair ? pair.value : isSeq(node) ? node.items[Number(step)] : undefined;
    const place = pair?.key ?? node;
    if (!isNode(place) || !place.range) break;
    offset = place.range[0];
  }
  return offset;
}

function depthOf(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return depth;
  let deepest = depth;
  for (const child of Object.values(value)) {
    deepest = Math.max(deepest, depthOf(child, depth + 1));
    if (deepest > MAX_DEPTH) break;
  }
  return deepest;
}

/** What an editor, a word processor or a web page leaves that looks like a space, where YAML needs a real one. */
const FALSE_SPACES: readonly (readonly [RegExp, string])[] = [
  [/^ *\t[ \t]*[^\s#]/gm, 'the line is indented with a tab, which YAML does not allow; indent it with spaces'],
  [
    /^[ \t-]*(?:[\w.-]+:? *)?[\u00a0\u2007\u202f]|^[^#\n"']*?[:,{[][\u00a0\u2007\u202f]/gm,
    'the line has a non-breaking space, as text copied from a page or a document may; type an ordinary space in its place',
  ],
];

const falseSpaces = (text: string) =>
  FALSE_SPACES.flatMap(([pattern, message]) =>
    [...text.matchAll(pattern)].slice(0, 20).map(({ index }) => ({ offset: index, message })),
  );

/** Reads YAML against a schema, which may depend on the content. Every error is reported at once, by line. */
export function parseYamlFile<T>(text: string, fileName: string, schemaFor: (content: unknown) => z.ZodType<T>): T {
  if (text.length > MAX_YAML_LENGTH) throw new InputError(`${fileName}: longer than the limit of 256 KiB`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replace(/\r(?!\n)/g, '\n'), {
    lineCounter,
    prettyErrors: false,
    logLevel: 'error',
  });
  const refusal = (errors: readonly { offset: number; message: string }[]): InputError =>
    new InputError(
      [...falseSpaces(text), ...errors]
        .toSorted((a, b) => a.offset - b.offset)
        .map(({ offset, message }) => `${fileName}:${Math.max(1, lineCounter.linePos(offset).line)}: ${message}`)
        .join('\n'),
    );
  if (document.errors.length > 0)
    throw refusal(document.errors.map(({ pos, message }) => ({ offset: pos[0], message })));

  let content: unknown;
  try {
    content = document.toJS({ maxAliasCount: 100 });
  } catch (error) {
    throw new InputError(`${fileName}: ${messageOf(error)}`);
  }
  if (depthOf(content) > MAX_DEPTH) throw new InputError(`${fileName}: nested deeper than the limit of ${MAX_DEPTH}`);

  const outcome = validate(schemaFor(content), content);
  if ('value' in outcome) return outcome.value;
  throw refusal(
    outcome.problems.map(({ path, message }) => ({
      offset: offsetOf(document, path),
      message: `${path.length > 0 ? path.join('.') : 'the file'}: ${message}`,
    })),
  );
}
