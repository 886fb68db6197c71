import { spawnSync } from 'node:child_process';
import { closeSync, copyFileSync, existsSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a command with a 24 MiB disk at `folder`. The mount is private to that process, and ends with it. */
export const onSmallDisk = (folder: string): string[] => [
  'unshare',
  '--map-root-user',
  '--mount',
  'sh',
  '-c',
  'mkdir -p "$0" && mount -t tmpfs -o size=24m none "$0" && exec "$@"',
  folder,
];

/** It takes Linux, with user namespaces allowed. */
export function lacksSmallDisk(): boolean {
  const [program, ...args] = onSmallDisk(tmpdir());
  return spawnSync(program, [...args, 'true']).status !== 0;
}

/** A path as that process sees it. */
export const seenBy = (pid: number, path: string): string => join(`/proc/${pid}/root`, path);

/** Takes the last byte of a small disk. Returns a function that gives the room back. */
export function fillDisk(folder: string): () => void {
  const path = join(folder, 'ballast');
  const file = openSync(path, 'a');
  try {
    for (let written = 0; written < 32 * 2 ** 20; ) written += writeSync(file, Buffer.alloc(2 ** 16));
    throw new Error(`${folder} is not a small disk`);
  } catch (error) {
    if (error.code !== 'ENOSPC') throw error;
  } finally {
    closeSync(file);
  }
  return () => rmSync(path);
}

/** Copies a database with its write-ahead log. */
export function copyDatabase(from: string, to: string): string {
  for (const suffix of ['', '-wal', '-shm']) rmSync(to + suffix, { force: true });
  for (const suffix of ['', '-wal']) if (existsSync(from + suffix)) copyFileSync(from + suffix, to + suffix);
  return to;
}
