// From a sample's timestamp to its arrival at a listener, at 8 channels × 1 kHz: stdin, agent, MQTT, journal, events.
// A second listener never reads. Run it after a build: node tests/bench/console-latency.mjs
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const [WARM_MS, MEASURED_MS] = [4000, 15_000];
const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'benchcert-latency-'));
const names = Array.from({ length: 8 }, (_, i) => `p${i}`);
const channels = names.map((name) => `  ${name}: { unit: bar, rate: 1000 Hz }\n`).join('');
writeFileSync(join(cwd, 'rig.yaml'), `version: 1\nname: rig\nrig: generic\nchannels:\n${channels}`);
writeFileSync(join(cwd, 'benchcert.yaml'), 'version: 1\nbenches: [rig.yaml]\nbroker: { embedded_port: 0 }\n');
const start = (...args) => spawn(process.execPath, [main, ...args], { cwd });

const serve = start('serve', '--port', '0');
const places = {};
for await (const line of createInterface(serve.stderr)) {
  const [name, place] = line.split(/ +/);
  places[name] = place;
  if (name === 'Console') break;
}
if (!places.Console) throw new Error('serve did not start');
const agent = start('agent', '--bench', 'rig', '--source', 'stdin', '--broker', places.Broker);
agent.stdin.write(`time,${names}\n`);
const began = Date.now();
let written = began;
const writing = setInterval(() => {
  let lines = '';
  for (; written < Date.now(); written++) {
    lines += `${new Date(written).toISOString()},${names.map(() => (100 * Math.random()).toFixed(2))}\n`;
  }
  agent.stdin.write(lines);
}, 5);

const delays = [];
const listen = (onReply) => get(`${places.Console}api/events?bench=rig`, onReply).on('error', () => {});
listen((reply) => reply.pause());
listen((reply) =>
  createInterface(reply)
    .on('error', () => {})
    .on('line', (line) => {
      const times = line.startsWith('data: ') ? (JSON.parse(line.slice(6)).channels?.p0?.time ?? []) : [];
      for (const time of times) if (1000 * time > began + WARM_MS) delays.push(Date.now() - 1000 * time);
    }),
);
await sleep(WARM_MS + MEASURED_MS);
clearInterval(writing);
delays.sort((a, b) => a - b);
const at = (share) => `${Math.round(delays[Math.floor(share * (delays.length - 1))])} ms`;
console.log(`${delays.length} points: median ${at(0.5)}, 99th percentile ${at(0.99)}, longest ${at(1)}`);
for (const child of [agent, serve]) if (child.kill()) await once(child, 'exit');
rmSync(cwd, { recursive: true });
process.exit();
