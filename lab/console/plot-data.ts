import { lowerBound, type Series, thin } from '../../core/run/recording.js';
import type { ThinnedCurve, WindowQuery } from '../../dashboards/console/api.js';

const DEFAULT_WIDTH = 1000;

interface Drawn {
  readonly from_s: number;
  readonly to_s: number;
  readonly curves: readonly Series[];
}

function curveIn({ time, values }: Series, from: number, to: number, width: number): ThinnedCurve {
  const [first, end] = [lowerBound(time, from), lowerBound(time, to)];
  const inside = { time: time.subarray(first, end), values: values.subarray(first, end) };
  const kept = thin(inside, width);
  // The neighbours are added after thinning: beyond a gap, they would widen every column.
  const edged = (all: Float64Array, middle: Float64Array) => [
    ...all.subarray(Math.max(0, first - 1), first),
    ...middle,
    ...all.subarray(end, end + 1),
  ];
  return { time: edged(time, kept.time), values: edged(values, kept.values), raw: kept.time.length === end - first };
}

/** A plot or an overlay, with its curves cut to a window and thinned to a width. */
export function windowed<T extends Drawn, C extends Series>(
  drawn: T & { readonly curves: readonly C[] },
  window: WindowQuery,
) {
  const { curves, ...about } = drawn;
  const { from = drawn.from_s, to = drawn.to_s, width = DEFAULT_WIDTH } = window;
  const cut = ({ time, values, ...rest }: C) => ({
    ...rest,
    ...curveIn({ time, values }, from, Math.max(from, to), width),
  });
  return { ...about, curves: (curves as readonly C[]).map(cut) };
}
