import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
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

/** Starts the built command. It is killed when the test ends. */
export function startCli(args: string[], { cwd = tempFolder(), env, wrapper = [] }: CliOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BENCHCERT_'));
  const [program, ...words] = [...wrapper, process.execPath, MAIN, ...args];
  const child = spawn(program, words, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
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

/** Runs the built command to its end. */
export const runCli = (args: string[], options?: CliOptions): Promise<Outcome> => startCli(args, options).exited;
