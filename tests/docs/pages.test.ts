import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { idleProgram } from '../support/idle-program.js';
import { blocksOf, commandsOf, PAGES, proseOf, readPage } from '../support/manual.js';
import { tempFolder } from '../support/temp.js';

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('%s: its links, and the files that it names, exist', (page) => {
  const prose = proseOf(page);
  const links = [...prose.matchAll(/\]\(([^)]+)\)|(?:href|src)="([^"]+)"/g)].map(([, a, b]) => a ?? b);
  const broken = links.filter((link) => {
    if (/^https?:/.test(link)) return false;
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(packagePath(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  const SOURCE = /`((?:core|analysis|archive|ingest|reports|fixtures|lab|cli|tests|scripts|deploy)\/[\w./-]*)`/g;
  const missing = [...prose.matchAll(SOURCE)].map(([, path]) => path).filter((path) => !existsSync(packagePath(path)));
  expect([...broken, ...missing]).toEqual([]);
});

test("the manual's index lists every page", () => {
  const pages = PAGES.filter((page) => page.startsWith('docs/') && page !== 'docs/README.md');
  expect(pages.filter((page) => !readPage('docs/README.md').includes(`](${page.slice('docs/'.length)})`))).toEqual([]);
});

test('every command shown is one that the program accepts', async () => {
  const shown = PAGES.flatMap(commandsOf);
  expect(shown.length).toBeGreaterThan(60);
  for (const { line, args } of shown) {
    const program = await idleProgram();
    expect(() => program.parse(args, { from: 'user' }), line).not.toThrow();
  }
  const program = await idleProgram();
  expect(() => program.parse(['runs', '--colour'], { from: 'user' })).toThrow();
});

test("the library's examples run as written", () => {
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packagePath('.'), join(cwd, 'node_modules/benchcert'));
  const [file, archive, own] = blocksOf('docs/reference/library.md', 'js').map((input) =>
    execFileSync(process.execPath, ['--input-type=module'], { cwd, input, encoding: 'utf8' }),
  );
  // The simulated winch stops in 227.4 mm.
  expect(file).toMatch(/^pass 0\.22/);
  expect(existsSync(join(cwd, 'winch.pdf'))).toBe(true);
  expect(archive).toBe('true W-17\n0\n');
  expect(own).toBe('25.0\n');
});
