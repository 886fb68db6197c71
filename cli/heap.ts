import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets garbage grow to several times what is in use. A recorder runs for months
 * beside InfluxDB, so it trades a little time for that room. V8 reads these settings anew at each collection.
 * Call it before loading the recorder's modules, which alone would grow the young generation to its limit.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=15');
  setFlagsFromString('--semi-space-growth-factor=1');
}
