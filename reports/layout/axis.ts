import { formatNumber } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';

export interface Axis {
  /** Where a value falls on the page. */
  place(value: number): number;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

/** Lays `values` along `page`, with at most `most` + 1 ticks at multiples of 1, 2 or 5 times a power of ten. */
export function axis(
  values: readonly [number, number],
  page: readonly [number, number],
  most: number,
  language: Language,
): Axis {
  const [low, high] = values[1] > values[0] ? values : [values[0], values[0] + 1];
  const place = (value: number) => page[0] + ((value - low) / (high - low)) * (page[1] - page[0]);
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
  return { place, ticks: ticks.map((tick) => ({ at: place(tick), label: formatNumber(tick, decimals, language) })) };
}
