// npm runs this after installing a checkout, before packing, and when installing from a git URL.
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { npm } from './npm.mjs';

npm('run --silent build');

// tsc leaves the output of a deleted source behind. Emptying dist/ instead would break a recorder that runs from it.
for (const entry of readdirSync('dist', { recursive: true, withFileTypes: true })) {
  const path = join(entry.parentPath, entry.name);
  const source = path.slice('dist/'.length).replace(/\.(js|d\.ts)$/, '.ts');
  if (entry.isFile() && !(source.endsWith('.ts') && existsSync(source))) rmSync(path);
}
// A command linked to this checkout stays runnable after dist/ was deleted.
chmodSync('dist/cli/main.js', 0o755);
