import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets garbage grow to several times what is in use. A recorder runs for months
 * beside InfluxDB, so it trades a little time for that room. Capping the young generation too saves
 * little and costs a fifth of the throughput.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
}
