// The process that fuzz.ts starts.
import { readFileSync, writeFileSync } from 'node:fs';
import { openTable } from '../../dist/ingest/files/formats/index.js';
import { partsOf } from '../../dist/ingest/files/parts.js';

const { paths, rounds, seed, memoryMb } = JSON.parse(process.argv[2]);
const SIZES = [0, 1, 0xffff, 0x00ffffff, 0x03000000, 0x7fffffff, 0x80000000, 0xffffffff];

let state = seed;
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

function damage(whole) {
  const bytes = Buffer.from(whole);
  for (let left = 1 + below(3); left > 0; left--) {
    const at = below(bytes.length - 8);
    const way = below(5);
    if (way === 0) bytes[at] ^= 1 << below(8);
    else if (way === 1) bytes[at] = below(256);
    else if (way === 2) bytes.writeUInt32LE(SIZES[below(SIZES.length)], at);
    else if (way === 3) bytes.writeUInt32BE(SIZES[below(SIZES.length)], at);
    else whole.copy(bytes, at, below(whole.length - 8));
  }
  return below(4) === 0 ? bytes.subarray(0, below(bytes.length)) : bytes;
}

async function readAll(path) {
  const file = await openTable(path);
  const requests = file.headings.map((heading) => ({
    heading,
    kind: heading.numeric ? 'number' : 'time',
    lenient: true,
  }));
  for (const part of partsOf(file, requests)) await file.read(part);
}

const outcome = { read: 0, refused: 0, faults: [] };
for (const [k, path] of paths.entries()) {
  const whole = readFileSync(path);
  await readAll(path);
  for (let round = 0; round < rounds && outcome.faults.length < 5; round++) {
    writeFileSync(path, damage(whole));
    try {
      await readAll(path);
      outcome.read++;
    } catch (error) {
      if (error.name === 'InputError') outcome.refused++;
      else outcome.faults.push(`file ${k}, round ${round}: ${error.stack}`);
    }
    const usedMb = Math.max(process.resourceUsage().maxRSS / 1e3, process.memoryUsage().arrayBuffers / 1e6);
    if (usedMb > memoryMb) outcome.faults.push(`file ${k}, round ${round}: ${Math.round(usedMb)} MB of memory`);
  }
}
process.stdout.write(JSON.stringify(outcome));
