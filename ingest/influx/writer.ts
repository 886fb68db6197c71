/** How a write ended. After `accepted` and `rejected` the lines are never sent again. */
export type WriteOutcome =
  | { readonly status: 'accepted' }
  /** Some points will never be taken. The others are stored. */
  | { readonly status: 'rejected'; readonly reason: string }
  /** Nothing is wrong with the points: the server is down, busy or wrongly configured. */
  | { readonly status: 'retry'; readonly reason: string };

/** One way of writing to InfluxDB. A writer neither buffers nor retries: the forwarder does both. */
export interface InfluxWriter {
  /** Takes whole lines, each ending in a newline, with times in nanoseconds. Never throws. */
  write(lines: string, signal: AbortSignal): Promise<WriteOutcome>;
}

/** For a server that finds `lines` too large. */
export async function writeInHalves(writer: InfluxWriter, lines: string, signal: AbortSignal): Promise<WriteOutcome> {
  const middle = lines.lastIndexOf('\n', lines.length / 2 - 1) + 1 || lines.indexOf('\n') + 1;
  if (middle === 0 || middle === lines.length) {
    return { status: 'retry', reason: 'even one point is too large for it; raise its max-body-size' };
  }
  const first = await writer.write(lines.slice(0, middle), signal);
  if (first.status === 'retry') return first;
  const second = await writer.write(lines.slice(middle), signal);
  return second.status === 'accepted' ? first : second;
}
