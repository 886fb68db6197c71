// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
import { existsSync, readFileSync } from 'node:fs';
import { npm } from './npm.mjs';

const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {});

/** npm writes node_modules/.package-lock.json last, so an install that was cut short counts as missing. */
function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || optional || devOptional || (installed[path]?.version === version && existsSync(path)),
  );
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 15)) {
  console.error(`benchcert needs Node.js 20.15 or later, and this is ${process.version}.`);
  process.exit(1);
}
if (isInstalled()) {
  npm('run --silent build');
} else {
  console.error('Installing dependencies. Where SQLite has to be compiled, this takes about two minutes.');
  // It ends by running scripts/prepare.mjs, which builds.
  npm('ci --include=dev --no-audit --no-fund');
}
