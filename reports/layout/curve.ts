import { extremes, lowerBound, part, type Series, thin } from '../../core/run/recording.js';

/** An interval this many times the usual one is a gap. */
const GAP = 5;

/** The samples in a window and one beyond each end, so that the line reaches the frame. */
export const visiblePart = (series: Series, from: number, to: number): Series =>
  part(series, Math.max(0, lowerBound(series.time, from) - 1), lowerBound(series.time, to) + 1);

/** The least and the greatest of all the values, or undefined where there are none. */
export function extentOf(lists: readonly Float64Array[]): [number, number] | undefined {
  const extents = lists.map(extremes);
  const low = extents.reduce((least, { min }) => Math.min(least, min), Infinity);
  const high = extents.reduce((most, { max }) => Math.max(most, max), -Infinity);
  return low <= high ? [low, high] : undefined;
}

/** Where the run of samples that begins at `first` ends. */
function endOfRun(time: Float64Array, first: number, longest: number): number {
  let end = first + 1;
  while (end < time.length && time[end] - time[end - 1] <= longest) end++;
  return end;
}

/**
 * Measured samples as lines to draw, thinned to a minimum and a maximum every `resolution` seconds.
 * They break at each gap wide enough to see: a line across it would show data that nobody has.
 */
export function strokesOf(series: Series, resolution: number): Series[] {
  const { time } = series;
  // The usual interval shows in a thousand of them. An odd stride doesn't fall in step with alternating ones.
  const stride = Math.floor(time.length / 1000) | 1;
  const intervals = new Float64Array(Math.ceil(Math.max(0, time.length - 1) / stride)).map(
    (_, i) => time[i * stride + 1] - time[i * stride],
  );
  const longest = Math.max(GAP * (intervals.toSorted().at(intervals.length >> 1) ?? 0), resolution);
  const strokes: Series[] = [];
  for (let first = 0; first < time.length; ) {
    const end = endOfRun(time, first, longest);
    const columns = Math.max(1, Math.ceil((time[end - 1] - time[first]) / resolution));
    strokes.push(thin(part(series, first, end), columns));
    first = end;
  }
  return strokes;
}
