import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { blocksOf, commandsOf, PAGES, proseOf, readPage } from '../support/manual.js';
import { tempFolder } from '../support/temp.js';

const NAMES = readdirSync(packagePath('cli/commands')).map((file) => file.replace(/\.ts$/, ''));

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** The real commands with their real options, doing nothing. */
async function idleProgram(): Promise<Command> {
  for (const method of ['action', 'hook'] as const) vi.spyOn(Command.prototype, method).mockReturnThis();
  const program = new Command('benchcert').exitOverride().configureOutput({ writeErr() {} });
  for (const name of NAMES) (await import(`../../cli/commands/${name}.ts`)).register(program);
  return program;
}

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

test('the README lists every page, and the overview every command', () => {
  const pages = PAGES.filter((page) => page.startsWith('docs/'));
  expect(pages.filter((page) => !readPage('README.md').replace(/ +/g, ' ').includes(`](${page}) |`))).toEqual([]);
  const listed = [...readPage('docs/reference/commands.md').matchAll(/^\|[^|]*\| `(\w+)` /gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual([...NAMES].sort());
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
