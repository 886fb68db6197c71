// What the build scripts share. Importing it moves to the package's folder.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

export function npm(args) {
  // Standard output is kept for the results of the command that follows.
  const { status } = spawnSync(`npm ${args}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`"npm ${args}" failed; its messages are above.`);
  process.exit(status ?? 1);
}
