import { spawn } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PRELOAD = new URL('preload.mjs', import.meta.url).href;
export const RELEASES = join(import.meta.dirname, 'releases');

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** The files under a folder, by their paths from it. */
export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
    .sort();

/** Sealed files are read-only, which git does not keep. Every copy is made as a checkout would be. */
export function copy(from, to) {
  cpSync(from, to, { recursive: true });
  for (const name of filesIn(to)) chmodSync(join(to, name), 0o644);
  return to;
}

export async function until(what, condition) {
  const deadline = Date.now() + 120_000;
  for (;;) {
    const found = await condition();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(25);
  }
}

/** Runs the built package at `root`, in an empty folder. `close` ends its processes and removes the folder. */
export function openRelease(root) {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'benchcert-promises-')));
  const manifest = readJson(join(root, 'package.json'));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('BENCHCERT_')));
  const started = [];

  /** The line is split at blanks, and `more` is passed as it is. */
  function start(line, ...more) {
    const args = ['--import', PRELOAD, join(root, manifest.bin.benchcert), ...line.split(' '), ...more];
    const child = spawn(process.execPath, args, { cwd, env, timeout: 280_000, killSignal: 'SIGKILL' });
    const output = { stdout: '', stderr: '', status: undefined };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    const exited = new Promise((resolve) => child.on('close', (status) => resolve(Object.assign(output, { status }))));
    const stop = (signal = 'SIGINT') => {
      child.kill(signal);
      return exited;
    };
    const waitFor = (pattern) =>
      until(`"${line}" to print ${pattern}`, () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (!match && output.status !== undefined) throw new Error(`"${line}" ended early:\n${output.stderr}`);
        return match;
      });
    started.push(stop);
    child.stdin.on('error', () => {});
    return { output, exited, stop, waitFor, write: (text) => child.stdin.write(text) };
  }

  async function serve(...more) {
    const recorder = start('serve --port 0', ...more);
    const [, broker, url] = await recorder.waitFor(/Broker +(\S+).*Console +(\S+)\n/s);
    return { ...recorder, broker, url };
  }

  async function close() {
    await Promise.all(started.map((stop) => stop('SIGKILL')));
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  }

  return { root, cwd, manifest, start, serve, close, run: (...args) => start(...args).exited };
}
