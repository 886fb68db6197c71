import type { Frame } from '../protocol/frame.js';

/** What a source gives for one frame. The agent adds its identity. */
export type Batch = Pick<Frame, 'untilUs' | 'blocks' | 'mark'>;

/** Where an agent's samples come from. */
export interface Source {
  /** Its name in topics and in InfluxDB, unless the user gives another. */
  readonly name: string;
  readonly simulated: boolean;
  /** It plays recorded samples as a run of its own, and its clock may run ahead of the real one. */
  readonly replay: boolean;
  /** Each group is spooled with one sync to disk. It ends when the samples do, or when `signal` aborts. */
  read(signal: AbortSignal): AsyncIterable<readonly Batch[]>;
}
