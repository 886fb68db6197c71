// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {});

/** npm writes node_modules/.package-lock.json last, so an install that was cut short counts as missing. */
function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || optional || devOptional || (installed[path]?.version === version && existsSync(path)),
  );
}

function npm(args) {
  // Standard output is kept for the results of the command that follows.
  const { status } = spawnSync(`npm ${args}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`"npm ${args}" failed; its messages are above.`);
  process.exit(status ?? 1);
}

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`benchcert needs Node.js 20 or later, and this is ${process.version}.`);
  process.exit(1);
}
if (!isInstalled()) {
  console.error('Installing dependencies. Where SQLite has to be compiled, this takes about two minutes.');
  npm('ci --include=dev --no-audit --no-fund');
}
npm('run --silent build');
