import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from './temp.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export interface CliOptions {
  /** Default: an empty folder, so that no site config is found and no data is left behind. */
  cwd?: string;
  env?: Record<string, string>;
  /** A command that ends by executing its remaining arguments. */
  wrapper?: string[];
}

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

function environmentWith(env: CliOptions['env']): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(BENCHCERT_|(FORCE|NO)_COLOR$)/.test(name));
  return { ...Object.fromEntries(inherited), ...env };
}

/** Starts the built command. It is killed when the test ends. */
export function startCli(args: string[], { cwd = tempFolder(), env, wrapper = [] }: CliOptions = {}) {
  const [program, ...words] = [...wrapper, process.execPath, MAIN, ...args];
  const child = spawn(program, words, { cwd, env: environmentWith(env) });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const exited = new Promise<Outcome>((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  const stop = (signal: NodeJS.Signals = 'SIGINT') => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(async () => {
    await stop('SIGKILL');
  });

  /** Resolves once either output matches, and rejects if the command ends first. */
  const waitFor = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (match) resolve(match);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      look();
      void exited.then(() => reject(new Error(`ended without printing ${pattern}:\n${output.stdout}${output.stderr}`)));
    });

  return { child, output, exited, waitFor, stop };
}

/** Runs the built command to its end, in a process of its own. */
export const spawnCli = (args: string[], options?: CliOptions): Promise<Outcome> => startCli(args, options).exited;

/** These listen, read standard input or hold locks until their process ends. */
const LONG_LIVED = ['serve', 'demo', 'agent'];
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
let busy = false;

/** Lends this process's folder, environment and output to the built program. */
async function runHere(args: string[], { cwd = tempFolder(), env }: CliOptions): Promise<Outcome> {
  const own = { cwd: process.cwd(), env: process.env, listeners: SIGNALS.flatMap((name) => process.listeners(name)) };
  process.chdir(cwd);
  process.env = environmentWith(env);
  busy = true;
  const written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const keepIn = (chunks: Buffer[]) => (chunk: string | Uint8Array) => chunks.push(Buffer.from(chunk)) > 0;
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation(keepIn(written.stdout)),
    vi.spyOn(process.stderr, 'write').mockImplementation(keepIn(written.stderr)),
    vi.spyOn(console, 'error').mockImplementation((...parts) => process.stderr.write(`${format(...parts)}\n`)),
  ];
  try {
    const { runProgram } = await import('../../dist/cli/program.js');
    const status = await runProgram(args);
    return { status, stdout: `${Buffer.concat(written.stdout)}`, stderr: `${Buffer.concat(written.stderr)}` };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const name of SIGNALS) {
      for (const listener of process.listeners(name))
        if (!own.listeners.includes(listener)) process.off(name, listener);
    }
    busy = false;
    process.env = own.env;
    process.chdir(own.cwd);
  }
}

/** Runs the built command to its end: in this process where it can, which saves starting Node.js and loading it. */
export function runCli(args: string[], options: CliOptions = {}): Promise<Outcome> {
  // Node.js and the C library read these only from the real environment.
  const setsUpNode = Object.keys(options.env ?? {}).some((name) => !name.startsWith('BENCHCERT_'));
  const apart = busy || setsUpNode || options.wrapper || LONG_LIVED.includes(args[0]);
  return apart ? spawnCli(args, options) : runHere(args, options);
}
