import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProtocolError } from '../../../ingest/protocol/bytes.js';
import { decodeFrame, encodeFrame } from '../../../ingest/protocol/frame.js';
import { decodeReceipt, encodeReceipt } from '../../../ingest/protocol/receipt.js';
import { BOOT, frameOf } from '../../support/stream.js';

// Packed from the tables in docs/reference/protocol.md with Python's struct and zlib.
const FRAME =
  '424601000123456789abcdef010000000000000088531e18240a0600036461710100010200000000401e18240a060088531e18240a06000573706565640372706d000000000070974000000000006e9740000000009a7ecdd1';
const RECEIPT = '4252010123456789abcdef01010000000000000001000000000000000fa875e3';
const T = 1_700_000_000_000_000;
const seeded = { seed: 2 };

function resealed(bytes: Buffer): Buffer {
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  return bytes;
}

test('a frame and its receipt have the documented bytes', () => {
  const frame = frameOf(1, [T, T + 5000], [1500, 1499.5]);
  const receipt = { boot: BOOT, ranges: [{ first: 1, last: 1 }] };
  expect(encodeFrame(frame).toString('hex')).toBe(FRAME);
  expect(decodeFrame(Buffer.from(FRAME, 'hex'))).toEqual(frame);
  expect(encodeReceipt(receipt).toString('hex')).toBe(RECEIPT);
  expect(decodeReceipt(Buffer.from(RECEIPT, 'hex'))).toEqual(receipt);
  const manual = readFileSync(new URL('../../../docs/reference/protocol.md', import.meta.url), 'utf8');
  const example = manual.replace(/#.*|\s/g, '');
  expect(example).toContain(FRAME);
  expect(example).toContain(RECEIPT);
});

test('any frame survives the trip, with mixed rates and missing cells', () => {
  const cell = fc.double({ noDefaultInfinity: true });
  const rows = fc.uniqueArray(fc.tuple(fc.maxSafeNat(), cell, cell), { minLength: 1, selector: ([time]) => time });
  const flags = fc.record({ simulated: fc.boolean(), inRun: fc.boolean(), last: fc.boolean() });
  const trip = fc.property(fc.array(rows, { maxLength: 4 }), flags, fc.integer({ min: 1 }), (tables, set, sequence) => {
    const blocks = tables.map((table, b) => ({
      timesUs: Float64Array.from(table, ([time]) => time).sort(),
      columns: ['°C', ''].map((unit, c) => ({
        name: `c${b}_${c}`,
        unit,
        values: Float64Array.from(table, (row) => row[c + 1]),
      })),
      ...(b === 1 && { stampedOnArrival: true }),
    }));
    const frame = { source: 'a', boot: BOOT, sequence, untilUs: Number.MAX_SAFE_INTEGER, blocks, ...set };
    expect(decodeFrame(encodeFrame(frame))).toEqual(frame);
  });
  fc.assert(trip, seeded);
});

test('every flipped bit and every cut is refused', () => {
  const whole = Buffer.from(FRAME, 'hex');
  for (let bit = 0; bit < whole.length * 8; bit++) {
    const damaged = Buffer.from(whole);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    expect(() => decodeFrame(damaged)).toThrow(ProtocolError);
    expect(() => decodeFrame(whole.subarray(0, bit >> 3))).toThrow(ProtocolError);
  }
});

test('a wrong frame with a right checksum is refused, or means exactly its bytes', () => {
  const property = fc.property(fc.nat(FRAME.length / 2 - 5), fc.nat(255), (at, byte) => {
    const bytes = resealed(Buffer.from(FRAME, 'hex').fill(byte, at, at + 1));
    let frame: ReturnType<typeof decodeFrame>;
    try {
      frame = decodeFrame(bytes);
    } catch (error) {
      return error instanceof ProtocolError;
    }
    return encodeFrame(frame).equals(bytes);
  });
  fc.assert(property, { ...seeded, numRuns: 1000 });
});

test.each([
  [frameOf(1, [2, 2], [0, 0]), /out of order/],
  [frameOf(1, [1.5], [0], { untilUs: 2 }), /1.5 µs/],
  [frameOf(1, [1], [Infinity]), /infinite/],
  [frameOf(0, [1], [0]), /sequence/],
  [frameOf(1, [1], [0], { unit: 'furlong' }), /unknown unit "furlong"/],
  [frameOf(1, [1], [0], { channel: 'a b' }), /not a channel name/],
  [frameOf(1, [1], [0], { source: 'a/b' }), /not a source name/],
  [frameOf(1, [...Array(70_000).keys()], Array(70_000).fill(0)), /over the limit/],
])('what the recorder would refuse is never encoded: %#', (frame, problem) => {
  expect(() => encodeFrame(frame)).toThrow(problem);
});

test('a newer version is named', () => {
  expect(() => decodeFrame(resealed(Buffer.from(FRAME, 'hex').fill(2, 2, 3)))).toThrow(/version 2/);
});
