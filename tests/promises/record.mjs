// node tests/promises/record.mjs BUILT_RELEASE
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import { contentsOf, PRIVATE } from './contents.mjs';
import { RELEASES, readJson } from './release.mjs';
import { store } from './store.mjs';
import { surfaceOf } from './surface.mjs';

/** JSON with a line for each entry of each section. */
function linesOf(value, depth = 2, indent = '') {
  if (depth === 0 || typeof value !== 'object' || Array.isArray(value)) return JSON.stringify(value);
  const lines = Object.entries(value).map(([key, inner]) => {
    return `${indent} ${JSON.stringify(key)}: ${linesOf(inner, key === 'commands' ? depth : depth - 1, `${indent} `)}`;
  });
  return `{\n${lines.join(',\n')}\n${indent}}`;
}

function refuseLeaks(folder, root) {
  // Two or three letters turn up by chance in packed bytes, so a name counts in quotes or between spaces in a sentence.
  const names = [hostname(), userInfo().username].flatMap((name) => [`"${name}"`, `by ${name}`, `on ${name}`]);
  for (const [file, text] of contentsOf(folder)) {
    const leak = PRIVATE.exec(text)?.[0] ?? [root, ...names].find((word) => text.includes(word));
    if (leak) throw new Error(`${file} holds ${leak}`);
  }
}

if (process.argv.length !== 3) {
  console.error('usage: node tests/promises/record.mjs BUILT_RELEASE');
  process.exit(2);
}
const root = resolve(process.argv[2]);
const folder = join(RELEASES, readJson(join(root, 'package.json')).version);
if (existsSync(folder)) {
  console.error(`${folder} exists, and a release is recorded only once`);
  process.exit(2);
}
mkdirSync(folder, { recursive: true });
try {
  const stored = join(folder, 'stored');
  writeFileSync(join(folder, 'account.json'), `${linesOf(await store(root, stored))}\n`);
  writeFileSync(join(folder, 'surface.json'), `${linesOf(await surfaceOf(root, stored))}\n`);
  refuseLeaks(folder, root);
  console.log(`wrote ${folder}`);
} catch (error) {
  rmSync(folder, { recursive: true });
  throw error;
}
