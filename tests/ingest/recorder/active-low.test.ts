import { expect, test } from 'vitest';
import type { Frame } from '../../../ingest/protocol/frame.js';
import { crossingsIn, newWatch } from '../../../ingest/recorder/runs/crossings.js';
import { describeBench } from '../../../lab/console/bench-info.js';
import { lawBench } from '../../support/law-bench.js';

test.each([
  ['high', 4],
  ['low', 2],
])('a command that is active %s rises when it becomes active', (active, timeUs) => {
  const bench = lawBench([], {
    channels: `{ brake_command: { active: ${active} } }`,
    top: 'trigger: { start: { channel: brake_command, edge: rising }, duration: 5 s }',
  });
  const columns = [{ name: 'brake_command', unit: '', values: Float64Array.of(1, 1, 0, 0, 1) }];
  const frame = { source: 'plc', blocks: [{ timesUs: Float64Array.of(0, 1, 2, 3, 4), columns }] } as unknown as Frame;
  expect(bench.trigger && crossingsIn(frame, bench.trigger.start, newWatch())).toEqual([timeUs]);
  const [shown] = describeBench(bench, { recorded: true, simulated: false }).channels;
  expect(shown.active ?? 'high').toBe(active);
});
