// Follows a tutorial as its reader does, in an empty folder.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runCli, spawnCli, startCli } from './cli.js';
import { FENCE, readPage, wordsOf } from './manual.js';
import { eventually, freePort } from './servers.js';
import { tempFolder } from './temp.js';

export interface Block {
  readonly language: string;
  readonly text: string;
}

/** The fenced blocks under each of a page's `##` headings. */
export const sectionsOf = (page: string): Block[][] =>
  readPage(page)
    .split(/^## /m)
    .slice(1)
    .map((section) => [...section.matchAll(FENCE)].map(([, language, text]) => ({ language, text })));

const linesOf = (text: string) =>
  text
    .split('\n')
    .map((line) => line.replace(/\s+/g, ' ').trim())
    .filter(Boolean);

/** Each line shown is a whole line of the output, in order. `…` stands for anything, and blanks are not counted. */
export function expectShown(shown: string, output: string): void {
  let rest = linesOf(output);
  for (const line of linesOf(shown)) {
    const pattern = new RegExp(`^${line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*')}$`);
    const at = rest.findIndex((printed) => pattern.test(printed));
    expect(at, `the page shows "${line}", and the command printed:\n${output}`).not.toBe(-1);
    rest = rest.slice(at + 1);
  }
}

export class Reader {
  cwd = tempFolder();
  /** The commands that did not exit with 0, each as `3 campaign status`. */
  readonly unsuccessful: string[] = [];
  recorder?: ReturnType<typeof startCli>;
  private output = '';
  private simulated = 0;

  /** Stands in for the page's serial port. */
  constructor(private readonly port?: string) {}

  /**
   * `sh` is run, and `text` is what its last command prints. `diff` is an edit to make. Any other block is a passage
   * from one of the reader's files.
   */
  async follow(blocks: readonly Block[]): Promise<void> {
    for (const { language, text } of blocks) {
      if (language === 'sh') for (const line of text.trim().split('\n')) await this.type(line);
      else if (language === 'text') expectShown(text, this.output);
      else if (language === 'diff') this.edit(text);
      else this.fileWith(text);
    }
  }

  private fileWith(passage: string): string {
    const found = readdirSync(this.cwd, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(yaml|csv|ino)$/.test(name) && !name.startsWith('benchcert-data'))
      .map((name) => join(this.cwd, name))
      .find((path) => linesOf(readFileSync(path, 'utf8')).join('\n').includes(linesOf(passage).join('\n')));
    expect(found, `a file with:\n${passage}`).toBeDefined();
    return found;
  }

  private edit(diff: string): void {
    const [before, after] = [/^-(.*)/m, /^\+(.*)/m].map((side) => side.exec(diff)[1].trim());
    const path = this.fileWith(before);
    writeFileSync(path, readFileSync(path, 'utf8').replace(before, after));
  }

  private async type(line: string): Promise<void> {
    const [program, ...args] = wordsOf(line);
    if (program === 'cd') {
      this.cwd = join(this.cwd, args[0]);
      return;
    }
    expect(program).toBe('benchcert');
    const { cwd } = this;
    if (args[0] === 'serve') return this.serve(args);
    if (line.includes('serial:')) {
      const ported = args.map((word) => word.replace(/^serial:.*/, `serial:${this.port}`));
      await startCli(ported, { cwd }).waitFor(/reading /);
      return;
    }
    // A device that this process plays must not wait for a command.
    const { status, stdout, stderr } = await (this.port ? spawnCli : runCli)(args, { cwd });
    this.output = stdout + stderr;
    expect(status, `${line}\n${this.output}`).not.toBe(2);
    if (status !== 0) this.unsuccessful.push(`${status} ${args.slice(0, 2).join(' ')}`);
    if (args.includes('simulator')) {
      // A reader types more slowly than the recorder seals.
      this.simulated++;
      await eventually(() => expect(this.recorder.output.stdout.match(/^Certificate/gm)).toHaveLength(this.simulated));
    }
  }

  private async serve(args: string[]): Promise<void> {
    // Nothing may use the usual ports, where this machine could have servers of its own.
    appendFileSync(join(this.cwd, 'benchcert.yaml'), `\nbroker: { embedded_port: ${await freePort()} }\n`);
    this.recorder = startCli(args, { cwd: this.cwd, env: { BENCHCERT_CONSOLE_PORT: '0' } });
    await this.recorder.waitFor(/Recording/);
    this.output = this.recorder.output.stderr;
  }
}
