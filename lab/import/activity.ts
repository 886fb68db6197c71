import { median, quantile, type Span } from '../../analysis/signal/series.js';

/** Noise is judged in batches that are aligned to the clock, so that the range asked for doesn't change what is found. */
export const BATCH_S = 600;
/** A rig that runs steadily for longer than this has its start and its stop in separate runs. */
export const LONGEST_STEADY_S = 600;
/** So much of a steady speed stays with the start before it, which is measured against that speed. */
const STEADY_KEPT_S = 120;

/** A change counts if it happens within this many blocks, so that drift doesn't. */
const WINDOW_BLOCKS = 6;
const FEWEST_SAMPLES = 4;
/** Whatever exceeds this many times the least change is motion, however constantly it goes on. */
const CEILING = 40;
/** A speed sensor's offset is taken to be below this share of the top speed. */
const REST_SHARE = 0.05;

export interface Watch {
  readonly kind: 'speed' | 'level' | 'command';
  /** The least change that counts, in SI. */
  readonly least: number;
  /** `least` is the threshold, whatever the noise. */
  readonly fixed: boolean;
  /** A rest of this many seconds ends an activity. */
  readonly rest: number;
}

/** About a second of samples. */
interface Block {
  readonly from: number;
  to: number;
  count: number;
  min: number;
  max: number;
  /** The sum of the second differences' sizes. */
  roughness: number;
  smallestStep: number;
  readonly afterBreak: boolean;
}

function thresholdOf(blocks: readonly Block[], { kind, least, fixed }: Watch): number {
  if (fixed) return least;
  const ripple = quantile(
    blocks.map(({ min, max }) => max - min),
    0.1,
  );
  const sampled = blocks.filter(({ count }) => count >= FEWEST_SAMPLES);
  // The second difference of white noise has a mean size of 1.95 σ.
  const sigma = sampled.length > 0 ? median(sampled.map(({ roughness, count }) => roughness / count)) / 1.95 : 0;
  if (kind === 'command') return Math.max(least, 10 * sigma);
  const step = Math.min(...blocks.map(({ smallestStep }) => smallestStep));
  return Math.max(least, 10 * sigma, Math.min(Math.max(4 * ripple, 2.5 * step), CEILING * least));
}

/** Finds when one channel changes by more than its noise, from samples given in order and not kept. */
export class ActivityFinder {
  private readonly found: Span[] = [];
  private batch: Block[] = [];
  private window: Block[] = [];
  private open?: { from: number; to: number; peak: number; steadyTo?: number };
  private last?: { time: number; interval: number; value: number; before: number };

  constructor(private readonly watch: Watch) {}

  add(time: number, value: number): void {
    const { kind, rest } = this.watch;
    const interval = time - (this.last?.time ?? time);
    // A command keeps its state while nothing is logged; a sensor's reading is unknown.
    const isBreak = kind !== 'command' && interval > rest && interval > 5 * (this.last?.interval || Infinity);
    const last = isBreak ? undefined : this.last;
    const [previous, before] = last ? [last.value, last.before] : [value, value];
    let block = this.batch.at(-1);
    const full = block && Math.floor(time) > block.from && (kind === 'command' || block.count >= FEWEST_SAMPLES);
    if (!block || full || isBreak) {
      if (block && Math.floor(time / BATCH_S) > Math.floor(block.from / BATCH_S)) this.judgeBatch();
      const blank = { count: 0, min: Infinity, max: -Infinity, roughness: 0, smallestStep: Infinity };
      block = { ...blank, from: time, to: time, afterBreak: isBreak };
      this.batch.push(block);
    }
    // The median of three drops a lone spike.
    const despiked = Math.max(Math.min(before, previous), Math.min(Math.max(before, previous), value));
    const [one, other] = kind === 'command' ? [previous, value] : [despiked, despiked];
    block.to = time;
    block.count++;
    block.min = Math.min(block.min, one, other);
    block.max = Math.max(block.max, one, other);
    block.roughness += Math.abs(value - 2 * previous + before);
    if (value !== previous) block.smallestStep = Math.min(block.smallestStep, Math.abs(value - previous));
    this.last = { time, interval, value, before: previous };
  }

  /** In seconds, as the times were given. */
  finish(): Span[] {
    this.judgeBatch();
    this.close();
    return this.found;
  }

  private judgeBatch(): void {
    if (this.batch.length === 0) return;
    const threshold = thresholdOf(this.batch, this.watch);
    for (const block of this.batch) this.judge(block, threshold);
    this.batch = [];
  }

  private judge(block: Block, threshold: number): void {
    const { kind, rest } = this.watch;
    if (block.afterBreak || kind === 'command') this.close();
    this.window = block.afterBreak || kind === 'command' ? [block] : [...this.window.slice(1 - WINDOW_BLOCKS), block];
    let [min, max] = [Infinity, -Infinity];
    const differing = this.window.findLastIndex((earlier) => {
      [min, max] = [Math.min(min, earlier.min), Math.max(max, earlier.max)];
      return max - min > threshold;
    });
    if (differing >= 0) {
      this.open ??= { from: block.from, to: block.to, peak: 0 };
      this.open.to = Math.max(this.open.to, (this.window[differing + 1] ?? block).to);
      this.open.steadyTo = undefined;
      this.open.peak = Math.max(this.open.peak, max, -min);
    } else if (this.open) {
      const level = Math.abs(block.min + block.max) / 2;
      const running = kind === 'speed' && level > Math.max(threshold, REST_SHARE * this.open.peak);
      this.open.steadyTo = running ? Math.min(block.to, this.open.to + STEADY_KEPT_S) : undefined;
      if (block.to - this.open.to > (running ? LONGEST_STEADY_S : rest)) this.close();
    }
  }

  private close(): void {
    if (this.open) this.found.push({ from: this.open.from, to: this.open.steadyTo ?? this.open.to });
    this.open = undefined;
  }
}

/** Joins spans that are no more than `rest` apart. */
export function joinSpans(spans: readonly Span[], rest: number): Span[] {
  const joined: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (!last || span.from - last.to > rest) joined.push(span);
    else joined[joined.length - 1] = { from: last.from, to: Math.max(last.to, span.to) };
  }
  return joined;
}
