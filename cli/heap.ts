import { setFlagsFromString } from 'node:v8';

const holdYoungHeaps = () => setFlagsFromString('--semi-space-growth-factor=1');

/**
 * On a machine with memory to spare, V8 lets garbage grow to several times what is in use, and the room for new objects
 * to 32 MB or more. A recorder runs for months beside InfluxDB, so it trades a little time for that room.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
  // The room for new objects can be sized only for threads yet to start. This one's is held as it is.
  setFlagsFromString('--min-semi-space-size=4');
  holdYoungHeaps();
  // V8 undoes that whenever a thread starts.
  process.on('worker', (thread) => thread.once('online', holdYoungHeaps));
}
