import type { Log } from '../../../protocol/link.js';

/** Smaller differences between the two clocks are only the time between reading one and the other. */
const STEP_US = 50_000;

export interface Clocks {
  wallMs(): number;
  steadyMs(): number;
}

const SYSTEM: Clocks = { wallMs: () => Date.now(), steadyMs: () => performance.now() };

/** Microseconds since 1970. It follows the system clock forward, and keeps its own pace when that steps back. */
export function hostClock(log: Log, { wallMs, steadyMs }: Clocks = SYSTEM): () => number {
  let offsetUs = (wallMs() - steadyMs()) * 1000;
  let aheadUs = 0;
  return () => {
    const [before, wall, after] = [steadyMs() * 1000, wallMs() * 1000, steadyMs() * 1000];
    const [gain, loss] = [wall - after - offsetUs, before + offsetUs - wall];
    if (gain > STEP_US) {
      offsetUs += gain;
      aheadUs = 0;
      log(`this machine's clock stepped forward by ${(gain / 1e6).toFixed(3)} s, which leaves a gap`);
    } else if (loss > aheadUs + STEP_US) {
      aheadUs = loss;
      const ahead = `samples keep their pace, ${(loss / 1e6).toFixed(3)} s ahead of it`;
      log(`WARNING: this machine's clock stepped back; ${ahead}. Restart the agent before the next run`);
    }
    return Math.round(after + offsetUs);
  };
}
