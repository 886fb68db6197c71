// Writes .env in the current folder, with a random value for each secret that compose.yaml asks for.
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';

const compose = readFileSync(new URL('../compose.yaml', import.meta.url), 'utf8');
const names = new Set([...compose.matchAll(/\$\{(\w+):\?/g)].map(([, name]) => name));
const lines = [...names].map((name) => `${name}=${randomBytes(24).toString('hex')}\n`);
try {
  writeFileSync('.env', lines.join(''), { flag: 'wx', mode: 0o600 });
  console.log(`Wrote .env with ${[...names].join(', ')}.`);
} catch (error) {
  if (error.code !== 'EEXIST') throw error;
  console.error('.env exists and is left alone: InfluxDB and Grafana keep the passwords of their first start.');
  process.exitCode = 2;
}
