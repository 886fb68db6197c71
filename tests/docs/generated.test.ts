// `npm run docs:generate` runs this file with --update, which rewrites the pages instead of failing.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { table, withBlocks } from '../../scripts/manual/blocks.js';
import { GENERATED_FILES, GENERATORS } from '../../scripts/manual/generators.js';

test.each(Object.entries(GENERATORS))('%s is as `npm run docs:generate` writes it', async (page, generate) => {
  await expect(withBlocks(readFileSync(page, 'utf8'), await generate())).toMatchFileSnapshot(resolve(page));
});

test.each(Object.entries(GENERATED_FILES))('%s is as `npm run docs:generate` writes it', async (file, generate) => {
  await expect(generate()).toMatchFileSnapshot(resolve(file));
});

test('every page with a generated block has a generator', () => {
  const marked = readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .map((file) => `docs/${file.replaceAll('\\', '/')}`)
    .filter((page) => page.endsWith('.md') && /^<!-- generated: /m.test(readFileSync(page, 'utf8')));
  expect(marked.sort()).toEqual(Object.keys(GENERATORS).sort());
});

test('only what is between the marks is rewritten, and no block goes astray', () => {
  const page = 'before\n<!-- generated: keys -->\nold\n<!-- end generated -->\nafter\n';
  expect(withBlocks(page, { keys: table(['key'], [['a|$1']]) })).toBe(
    'before\n<!-- generated: keys -->\n\n| key |\n| --- |\n| a\\|$1 |\n\n<!-- end generated -->\nafter\n',
  );
  expect(() => withBlocks(page, { keys: '', flags: '' })).toThrow('flags');
  expect(() => withBlocks(page, {})).toThrow('keys');
});
