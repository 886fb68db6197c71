import { encodeFrame, firstUsOf } from '../../ingest/protocol/frame.js';
import { frameOf } from './stream.js';

/** `count` samples of each channel, given as its unit and its value by the sample's number. */
export function framesOf(
  source: string,
  startUs: number,
  count: number,
  channels: Record<string, [string, (i: number) => number]>,
  { periodUs = 1000, size = 100 } = {},
) {
  return Array.from({ length: Math.ceil(count / size) }, (_, n) => {
    const numbers = Float64Array.from({ length: Math.min(size, count - n * size) }, (_, i) => n * size + i);
    const timesUs = numbers.map((i) => startUs + i * periodUs);
    const columns = Object.entries(channels).map(([name, [unit, at]]) => ({ name, unit, values: numbers.map(at) }));
    const last = (n + 1) * size >= count;
    return { ...frameOf(n + 1, [...timesUs], [...numbers], { source, last }), blocks: [{ timesUs, columns }] };
  });
}

export function store(journal, bench: string, frame): void {
  journal.append([{ ...frame, bench, firstUs: firstUsOf(frame), payload: encodeFrame(frame) }]);
}
