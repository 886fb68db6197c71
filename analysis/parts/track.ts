import type { Block } from '../../core/parts/long-test.js';
import type { Metric } from '../../core/run/result.js';

/** Up to this many events each have a block of their own. */
export const MOST_BLOCKS = 1000;

function joined(a: Block, b: Block): Block {
  const count = a.count + b.count;
  const weighed = (x: number, y: number) => x + ((y - x) * b.count) / count;
  return {
    first: a.first,
    count,
    mean: weighed(a.mean, b.mean),
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
    uncertainty: a.uncertainty === null || b.uncertainty === null ? null : weighed(a.uncertainty, b.uncertainty),
    unmet: a.unmet || b.unmet,
  };
}

/** One metric over any number of events, in bounded memory: whenever there are too many blocks, neighbours join. */
export class Track {
  blocks: Block[] = [];
  n = 0;
  mean = 0;
  /** About the mean, by Welford's method. */
  private squares = 0;
  private size = 1;

  add(number: number, { value, uncertainty }: Metric, unmet: boolean): void {
    const deviation = value - this.mean;
    this.mean += deviation / ++this.n;
    this.squares += deviation * (value - this.mean);

    const block = { first: number, count: 1, mean: value, min: value, max: value, uncertainty, unmet };
    const { blocks } = this;
    const last = blocks.at(-1);
    if (last && last.count < this.size) blocks[blocks.length - 1] = joined(last, block);
    else if (blocks.length < MOST_BLOCKS) blocks.push(block);
    else {
      this.blocks = [...blocks.flatMap((one, i) => (i % 2 === 0 ? joined(one, blocks[i + 1]) : [])), block];
      this.size *= 2;
    }
  }

  get sd(): number | null {
    return this.n > 1 ? Math.sqrt(this.squares / (this.n - 1)) : null;
  }
}
