import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ReadStream } from 'node:tty';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { during, inTurn, reach, watchProgress } from '../../core/progress.js';
import { plugIn } from '../support/pty.js';
import { eventually, lacks, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

test('steps nest, and end however their work does', async () => {
  const seen: string[] = [];
  watchProgress((steps) => seen.push(steps.map(({ doing, percent = '' }) => doing + percent).join('/')));
  onTestFinished(() => watchProgress());
  for (const _ of inTurn(['a', 'b'], (name) => name)) {
    during('x', () => [0.5, 0.501, 0 / 0, 7].map(reach));
    break;
  }
  expect(() => during('y', () => JSON.parse('{'))).toThrow();
  await expect(during('z', () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  reach(1);
  const a = 'a (1 of 2)';
  expect(seen).toEqual([a, `${a}/x`, `${a}/x50`, `${a}/x100`, a, '', 'y', '', 'z', '']);
});

/** What a terminal shows in the end. */
function screenOf(sent: string): string {
  const rows = sent.replaceAll('\x1b[?7l', '').replaceAll('\x1b[?7h', '').split('\n');
  return rows.map((row) => row.split('\r\x1b[K').at(-1)).join('\n');
}

type Place = 'terminal' | 'pipe' | number;

/** Starts Node.js with its two outputs on a pty, or elsewhere. */
async function onTerminal(args: string[], places: [Place, Place], cwd = tempFolder()) {
  const port = join(tempFolder(), 'tty');
  const { board } = await plugIn(port);
  const [near, far] = [port, board].map((path) => openSync(path, constants.O_RDWR | constants.O_NOCTTY));
  const heard = { terminal: '', pipe: '' };
  const screen = new ReadStream(far).setEncoding('utf8').on('error', () => {});
  screen.on('data', (text) => (heard.terminal += text));
  const stdio = ['pipe' as const, ...places.map((place) => (place === 'terminal' ? near : place))];
  const child = spawn(process.execPath, args, { cwd, stdio, env: { ...process.env, TERM: 'xterm' } });
  for (const pipe of [child.stdout, child.stderr]) pipe?.on('data', (text) => (heard.pipe += text));
  const closed = once(child, 'close');
  onTestFinished(() => {
    child.kill('SIGKILL');
    screen.destroy();
    closeSync(near);
  });
  async function ended() {
    await closed;
    writeSync(near, '$');
    await eventually(() => expect(heard.terminal.at(-1)).toBe('$'));
    return screenOf(heard.terminal);
  }
  const shows = (pattern: RegExp) => eventually(() => expect(heard.terminal).toMatch(pattern));
  return { child, heard, ended, shows };
}

const built = (path: string) => pathToFileURL(resolve('dist', path)).href;
const MAIN = resolve('dist/cli/main.js');

/** It never lets the event loop turn, and goes on when it is sent a byte. */
const BUSY = `
  import { readSync } from 'node:fs';
  import { showProgress } from '${built('cli/progress.js')}';
  import { during, reach } from '${built('core/progress.js')}';
  const wait = () => readSync(0, Buffer.alloc(1));
  showProgress('analyse');
  during('reading \\x1b[2J' + 'long'.repeat(40) + '.csv', () => {
    reach(0.25);
    wait();
    console.error('a note');
    reach(0.5);
    wait();
    for (let i = 0; i < 3000; i++) process.stdout.write(i % 3 < 2 ? 'ab' : '\\n');
  });`;
const RESULT = 'abab\n'.repeat(1000);

describe.skipIf(lacks('socat'))('on a terminal', () => {
  test.each(['terminal', 'pipe', 'file'] as const)(
    'the line moves during unbroken work, and leaves only notes and results; results go to a %s',
    async (place) => {
      const file = join(tempFolder(), 'out');
      const out = place === 'file' ? openSync(file, 'w') : place;
      const { child, heard, ended, shows } = await onTerminal(['--input-type=module', '-e', BUSY], [out, 'terminal']);
      if (typeof out === 'number') closeSync(out);
      await shows(/\| \d:\d\d reading \?\[2Jlong.*\.\.\..*\.csv, 25 %.*\/ \d:\d\d reading/s);
      expect(screenOf(heard.terminal).length).toBeLessThan(80);
      expect(heard.terminal).not.toMatch(/0:0[01]/);
      child.stdin.write('1');
      await shows(/a note\n.*50 %/s);
      child.stdin.write('2');
      expect(await ended()).toBe(`a note\n${place === 'terminal' ? RESULT : ''}$`);
      expect([heard.pipe, out === place ? '' : readFileSync(file, 'utf8')]).toEqual([
        place === 'pipe' ? RESULT : '',
        place === 'file' ? RESULT : '',
      ]);
    },
  );

  test.skipIf(lacks('mosquitto'))(
    'a replay shows how far it is, and says the same into a pipe without it',
    async () => {
      const broker = await startMosquitto();
      const replay = (stderr: Place) => {
        const cwd = tempFolder();
        const rows = Array.from({ length: 6000 }, (_, i) => `${i / 10},${i % 7}\n`);
        writeFileSync(join(cwd, 'a.csv'), `time [s],speed [rpm]\n${rows.join('')}`);
        const args = [MAIN, 'agent', '--bench', 'generic', '--source', 'file:a.csv', '--broker', broker.url];
        return onTerminal(args, ['terminal', stderr], cwd);
      };
      const piped = await replay('pipe');
      await eventually(() => expect(piped.heard.pipe).toContain('sending'));
      const seen = await replay('terminal');
      await seen.shows(/0:0[3-9] replaying, \d+ %/);
      for (const { child } of [piped, seen]) child.kill('SIGINT');
      const screen = await seen.ended();
      expect(screen).toMatch(/^sending samples.*the replay was interrupted\n\$$/s);
      expect(screen).not.toContain('replaying');
      expect(await piped.ended()).toBe('$');
      expect(piped.heard.pipe + piped.heard.terminal).not.toMatch(/replaying|\r/);
    },
  );
});
