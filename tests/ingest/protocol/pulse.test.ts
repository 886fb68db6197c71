import { expect, test, vi } from 'vitest';
import { Pulse } from '../../../ingest/protocol/pulse.js';

function secondsToDeath(pulse: Pulse): number {
  let seconds = 1;
  while (pulse.tick()) seconds++;
  return seconds;
}

test('a dead connection is given up within half a minute, unless the silence may be a large frame on its way', () => {
  expect(secondsToDeath(new Pulse(() => {}))).toBeLessThan(30);
  const sending = new Pulse(() => {});
  sending.wrote(2 ** 20);
  expect(secondsToDeath(sending)).toBeGreaterThan(2 ** 20 / 2000);
});

test('a message counts as delivered only when a ping behind it is answered', () => {
  const ping = vi.fn();
  const pulse = new Pulse(ping);
  const [large, small] = [pulse.wrote(5000), pulse.wrote(10)];
  expect([pulse.delivered(large), pulse.delivered(small), pulse.delivered(small)]).toEqual([false, false, false]);
  expect(ping).toHaveBeenCalledTimes(2);
  pulse.answered();
  expect([pulse.delivered(large), pulse.delivered(small)]).toEqual([true, false]);
  pulse.answered();
  expect(pulse.delivered(small)).toBe(true);
});
