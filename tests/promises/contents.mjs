import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, inflateSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { filesIn } from './release.mjs';

function* unpack(name, bytes) {
  const text = bytes.toString('latin1');
  yield [name, text];
  if (name.endsWith('.gz')) yield* unpack(name.slice(0, -3), gunzipSync(bytes));
  if (name.endsWith('.zip')) {
    for (const [inner, content] of Object.entries(unzipSync(bytes)))
      yield* unpack(`${name}/${inner}`, Buffer.from(content));
  }
  if (name.endsWith('.pdf')) {
    for (const { 0: head, index } of text.matchAll(/\/FlateDecode(?:(?!endobj).)*?stream\n/gs)) {
      yield [`${name}@${index}`, inflateSync(bytes.subarray(index + head.length)).toString('latin1')];
    }
  }
}

/** The name and text of every file in a folder, and of all that is packed in them: in zips, gzips and PDFs. */
export const contentsOf = (folder) =>
  filesIn(folder).flatMap((name) => [...unpack(name, readFileSync(join(folder, name)))]);

export const PRIVATE = /PRIVATE KEY|benchcert-promises-|\/(?:tmp|home|root|Users)\//;
