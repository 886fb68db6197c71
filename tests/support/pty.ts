import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { eventually } from './servers.js';

/** A pty pair: what is written to `board` comes out of `port`. */
export async function plugIn(port: string) {
  const board = `${port}-board`;
  const socat = spawn(
    'socat',
    [port, board].map((link) => `pty,raw,echo=0,link=${link}`),
  );
  const exited = once(socat, 'exit');
  const unplug = async () => {
    socat.kill();
    await exited;
  };
  onTestFinished(unplug);
  await eventually(() => expect(existsSync(board)).toBe(true));
  return { board, unplug, write: (text: string) => appendFileSync(board, Buffer.from(text, 'latin1')) };
}
