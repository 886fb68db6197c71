import { onTestFinished } from 'vitest';
import { parseBench } from '../../analysis/index.js';
import { openSource } from '../../ingest/agent/sources/index.js';
import { decodeFrame, encodeFrame } from '../../ingest/protocol/frame.js';

export const benchText = (body: string) => `version: 1\nname: live\nrig: generic\n${body}`;
export const benchOf = (body: string) => parseBench(benchText(body), 'live.yaml');

/** Gathers batches as channels, holding each to the rules of a frame. */
export function gatherer() {
  const got = { times: {}, values: {}, units: {}, onArrival: new Set(), untilUs: 0, logged: [] as string[] };
  const take = (batches) => {
    for (const batch of batches) {
      const { blocks, untilUs } = decodeFrame(
        encodeFrame({ ...batch, source: 's', boot: '0'.repeat(16), sequence: 1 }),
      );
      if (untilUs < got.untilUs || blocks.some(({ timesUs }) => timesUs[0] <= got.untilUs))
        throw new Error('until broken');
      got.untilUs = untilUs;
      for (const { timesUs, columns, stampedOnArrival = false } of blocks) {
        got.onArrival.add(stampedOnArrival);
        for (const { name, unit, values } of columns) {
          got.units[name] = unit;
          got.times[name] ??= [];
          got.values[name] ??= [];
          for (const [i, value] of values.entries()) {
            if (Number.isNaN(value)) continue;
            got.times[name].push(timesUs[i]);
            got.values[name].push(value);
          }
        }
      }
    }
  };
  return { got, take, log: (line: string) => got.logged.push(line) };
}

/** Reads a source in the background until the test ends. */
export async function listen(source: string, bench) {
  const { got, take, log } = gatherer();
  const opened = await openSource(source, { bench, log });
  const abort = new AbortController();
  const done = (async () => {
    for await (const batches of opened.read(abort.signal)) take(batches);
  })();
  const stop = () => {
    abort.abort();
    return done;
  };
  onTestFinished(stop);
  return { got, stop, said: (pattern: RegExp) => got.logged.filter((line) => pattern.test(line)).length };
}

export const steps = (times: number[]) => times.slice(1).map((time, i) => time - times[i]);
