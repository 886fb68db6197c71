/** Whole lines, each ending in a newline, with times in nanoseconds. Bytes are UTF-8. */
export type Lines = string | Buffer;

/** How a write ended. After `accepted` and `rejected` the lines are never sent again. */
export type WriteOutcome =
  | { readonly status: 'accepted' }
  /** Some points will never be taken. The others are stored. */
  | { readonly status: 'rejected'; readonly reason: string }
  /** Nothing is wrong with the points: the server is down, busy or wrongly configured. */
  | Retry;

export interface Retry {
  readonly status: 'retry';
  readonly reason: string;
  /** The wait that the server asked for. */
  readonly afterMs?: number;
  /** Waiting will not help until someone mends the login or the database. */
  readonly misconfigured?: boolean;
  /** The lines still to send, when a write that had to be split got part of the way. */
  readonly rest?: string;
  /** Why some of the others were refused for good. */
  readonly rejected?: string;
}

/** One way of writing to InfluxDB. A writer neither buffers nor retries: the forwarder does both. */
export interface InfluxWriter {
  /** Never throws. */
  write(lines: Lines, signal: AbortSignal): Promise<WriteOutcome>;
}
