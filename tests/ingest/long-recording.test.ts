import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvChunks, layoutOf, readRecording } from '../../archive/runs/samples.js';
import { Joining, type TimeBases } from '../../ingest/recorder/runs/joining.js';
import { Part } from '../../ingest/recorder/runs/pieces.js';

test('channels that start out sharing a time base each end with their own times', () => {
  // The same count and the same ends, and any times between: some repeated, some going back.
  const timesUs = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 4, maxLength: 4 }).map((all) => [0, ...all, 9]);
  const property = fc.property(fc.array(timesUs, { minLength: 2, maxLength: 5 }), (channels) => {
    const bases: TimeBases = new Map();
    const all = channels.map((times) => {
      const part = new Part('daq');
      const pieces = [times.slice(0, 3), times.slice(3)].map((some) => {
        const cells = Float64Array.from(some);
        return { channel: 'c', timesUs: cells, values: cells, count: 3, unit: 'kN', stampedOnArrival: false };
      });
      for (const piece of pieces) part.add(piece);
      return { part, pieces, joining: new Joining('c', [part], 0, bases) };
    });
    for (const turn of [0, 1]) for (const { part, pieces, joining } of all) joining.add(part, pieces[turn]);
    for (const [c, times] of channels.entries()) {
      const rising = times.filter((time, i) => times.slice(0, i).every((before) => before < time));
      const { time, values } = all[c].joining.channel();
      expect([[...time], [...values]]).toEqual([rising.map((us) => us / 1e6), rising.map((us) => us * 1000)]);
      expect(all[c].joining.findings()).toHaveLength(rising.length < times.length ? 1 : 0);
      if (`${times}` === `${channels[0]}`) expect(time.buffer).toBe(all[0].joining.channel().time.buffer);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('sealed samples read back to the bit, wherever their file is cut into pieces', () => {
  const numbers = fc.float64Array({ minLength: 1, maxLength: 200 });
  const property = fc.property(
    numbers,
    fc.integer({ min: 1, max: 300 }),
    fc.constantFrom(0, 1),
    (values, size, level) => {
      const channel = { time: values.map((_, i) => i / 7), values, unit: 'N', givenUnit: 'N' };
      const recording = { startUs: null, simulated: true, findings: [], channels: new Map([['load', channel]]) };
      const layout = layoutOf(recording);
      const text = Buffer.concat(Array.from(csvChunks(recording, layout.tables[0]), (chunk) => Buffer.from(chunk)));
      const file = gzipSync(text, { level });
      const pieces = Array.from({ length: Math.ceil(file.length / size) }, (_, i) =>
        file.subarray(i * size, (i + 1) * size),
      );
      expect([...readRecording(layout, () => pieces).channels.get('load').values]).toEqual([...values]);
      expect(() => readRecording(layout, () => [file.subarray(0, file.length >> 1)])).toThrow();
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});
