import type { Frame } from '../protocol/frame.js';

export interface Arrival {
  readonly bench: string;
  readonly frame: Frame;
  readonly payload: Buffer;
  /** The recorder made it, from what a device with no agent sent. */
  readonly device: boolean;
}

export interface Stored extends Arrival {
  readonly stream: number;
}
