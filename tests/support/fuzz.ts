import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { tempFolder } from './temp.js';

const CHILD = fileURLToPath(new URL('fuzz-child.mjs', import.meta.url));
const HEAP_MB = 256;
/** Arrays lie outside the heap, so the whole process is measured too. */
const MEMORY_MB = 500;
/** Only a guard against hanging. */
const LIMIT_MS = 120_000;

export interface FuzzOutcome {
  /** Damaged files that still gave a table, and those refused with an InputError. */
  readonly read: number;
  readonly refused: number;
  /** Any other error, or too much memory. It must be empty. */
  readonly faults: readonly string[];
}

/** Damages each of `files` in `rounds` seeded ways, and has the built program read every channel, in a capped process. */
export async function fuzzReader(files: readonly Uint8Array[], { rounds = 300, seed = 1, extension = '.dat' } = {}) {
  const folder = tempFolder();
  const paths = files.map((bytes, k) => {
    const path = join(folder, `${k}${extension}`);
    writeFileSync(path, bytes);
    return path;
  });
  const job = JSON.stringify({ paths, rounds, seed, memoryMb: MEMORY_MB });
  const flags = [`--max-old-space-size=${HEAP_MB}`, CHILD, job];
  const { stdout } = await promisify(execFile)(process.execPath, flags, { timeout: LIMIT_MS });
  return JSON.parse(stdout) as FuzzOutcome;
}
