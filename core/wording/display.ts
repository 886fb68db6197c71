import { findUnit, fromSi, parseUnit, type Unit } from '../units.js';
import type { Language } from './language.js';
import type { OwnTerms } from './term.js';

export type UnitSystem = 'si' | 'us';

export interface DisplayOptions {
  readonly language: Language;
  readonly units: UnitSystem;
  /** The reader asked for `units`, so they go before those that the bench file declares. */
  readonly converted?: boolean;
  /** The bench file's own labels and units. */
  readonly terms?: OwnTerms;
}

export const DEFAULT_DISPLAY: DisplayOptions = { language: 'en', units: 'si' };

/** For each SI unit, what people read it in, from the smallest unit to the largest. */
const DISPLAY_UNITS: Readonly<Record<string, Record<UnitSystem, readonly string[]>>> = {
  '1': { si: ['%'], us: ['%'] },
  m: { si: ['mm', 'm'], us: ['in', 'ft'] },
  'm/s': { si: ['mm/min', 'm/s'], us: ['in/min', 'ft/s'] },
  'm/s²': { si: ['m/s²'], us: ['ft/s²'] },
  rad: { si: ['°'], us: ['°'] },
  'rad/s': { si: ['rpm'], us: ['rpm'] },
  kg: { si: ['kg'], us: ['lb'] },
  N: { si: ['N', 'kN'], us: ['lbf'] },
  Pa: { si: ['bar'], us: ['psi'] },
  N·m: { si: ['N·m'], us: ['lbf·in', 'lbf·ft'] },
  J: { si: ['J', 'kJ'], us: ['ft·lbf'] },
  W: { si: ['W', 'kW'], us: ['hp'] },
  K: { si: ['°C'], us: ['°F'] },
  ΔK: { si: ['K'], us: ['Δ°F'] },
  'Pa/s': { si: ['bar/min', 'bar/s'], us: ['psi/min', 'psi/s'] },
  'kg·m²': { si: ['kg·m²'], us: ['slug·ft²'] },
  'm³/s': { si: ['L/min'], us: ['gpm'] },
};

/** How many of the larger unit a value must reach before it is shown in it. */
const SWITCH_AT: Readonly<Record<string, number>> = {
  m: 1,
  ft: 3,
  'm/s': 0.005,
  'ft/s': 0.016,
  kN: 10,
  lbf·ft: 1000,
  kJ: 10,
  kW: 1,
  'bar/s': 1,
  'psi/s': 15,
};

/** The unit to show values of about `magnitude` in. Use one unit for a value and all that stands beside it. */
export function displayUnit(siUnit: string, magnitude: number, units: UnitSystem): Unit {
  const choices = (Object.hasOwn(DISPLAY_UNITS, siUnit) ? DISPLAY_UNITS[siUnit][units] : [siUnit]).map(parseUnit);
  return choices.findLast((unit) => Math.abs(magnitude) >= unit.factor * (SWITCH_AT[unit.symbol] ?? 0)) ?? choices[0];
}

/** A reader's wishes, with the labels and units of what is shown. Where several name a thing, the first decides. */
export const withTerms = (
  display: DisplayOptions,
  ...shown: readonly { readonly terms?: OwnTerms }[]
): DisplayOptions => ({
  ...display,
  terms: Object.assign({}, ...shown.map(({ terms }) => terms).reverse(), display.terms),
});

/** The same as `displayUnit`, for a channel or a metric: the unit that its bench file declares, unless others were asked for. */
export function unitIn(
  name: string,
  siUnit: string,
  magnitude: number,
  { units, converted, terms = {} }: DisplayOptions,
): Unit {
  const usual = displayUnit(siUnit, magnitude, units);
  const own = name.slice(name.lastIndexOf('.') + 1);
  const declared = Object.hasOwn(terms, own) ? findUnit(terms[own].unit ?? '?') : undefined;
  const fits = declared?.dimension === usual.dimension && (declared.offset === 0 || siUnit === 'K');
  const asked = (converted || units !== DEFAULT_DISPLAY.units) && Object.hasOwn(DISPLAY_UNITS, siUnit);
  return fits && !asked ? declared : usual;
}

const decimalsFor = (size: number, digits: number): number =>
  size === 0 ? 0 : digits - 1 - Math.floor(Math.log10(Math.abs(size)));

/** Fixed-point, with the language's decimal sign and no thousands separator. Negative `decimals` round to tens and up. */
export function formatNumber(value: number, decimals: number, language: Language): string {
  const step = 10 ** -decimals;
  const text = decimals >= 0 ? value.toFixed(Math.min(decimals, 12)) : (Math.round(value / step) * step).toFixed(0);
  const signed = Number(text) === 0 ? text.replace('-', '') : text;
  return language === 'es' ? signed.replace('.', ',') : signed;
}

export function withSymbol(number: string, { symbol }: Unit): string {
  return symbol === '' || symbol === '°' ? `${number}${symbol}` : `${number} ${symbol}`;
}

/** A limit, prediction or setting, without its unit: up to `digits` significant figures and no trailing zeros. */
export function formatExact(si: number, unit: Unit, language: Language, digits = 4): string {
  const value = fromSi(si, unit);
  const text = formatNumber(value, Math.max(0, decimalsFor(value, digits)), language);
  return /[.,]/.test(text) ? text.replace(/[.,]?0*$/, '') : text;
}

/** U is rounded up to two significant figures, and the value to the same place. With no U, to four figures. */
export function roundToUncertainty(
  si: number,
  uncertainty: number | null,
  unit: Unit,
  language: Language,
): { value: string; uncertainty: string | null } {
  const value = fromSi(si, unit);
  if (!uncertainty) {
    const decimals = Math.max(0, decimalsFor(Number(value.toPrecision(4)), 4));
    return { value: formatNumber(value, decimals, language), uncertainty: null };
  }
  const size = uncertainty / unit.factor;
  const step = 10 ** -decimalsFor(size, 2);
  const rounded = Math.ceil(size / step - 1e-9) * step;
  const decimals = decimalsFor(rounded * (1 + 1e-9), 2);
  return { value: formatNumber(value, decimals, language), uncertainty: formatNumber(rounded, decimals, language) };
}

/** `255.50 ± 0.62 m` for a measured value (one with an `uncertainty` key), `3.048 m/s²` for an exact one. */
export function formatQuantity(
  quantity: { readonly value: number; readonly unit: string; readonly uncertainty?: number | null },
  { language, units }: DisplayOptions = DEFAULT_DISPLAY,
  unit: Unit = displayUnit(quantity.unit, quantity.value, units),
): string {
  if (quantity.uncertainty === undefined) return withSymbol(formatExact(quantity.value, unit, language), unit);
  const { value, uncertainty } = roundToUncertainty(quantity.value, quantity.uncertainty, unit, language);
  return withSymbol(uncertainty === null ? value : `${value} ± ${uncertainty}`, unit);
}

/** `≥ 3.048 m/s²`, `≤ 165 bar` or `80 – 120 mm`. */
export function formatLimits(min: number | null, max: number | null, unit: Unit, language: Language): string {
  const [low, high] = [min, max].map((limit) => (limit === null ? null : formatExact(limit, unit, language, 5)));
  return withSymbol(low === null ? `≤ ${high}` : high === null ? `≥ ${low}` : `${low} – ${high}`, unit);
}

/** A signed fraction as a percentage: `+11.9 %`. */
export function formatDeviation(fraction: number, language: Language): string {
  return `${fraction >= 0 ? '+' : '−'}${formatNumber(Math.abs(fraction) * 100, 1, language)} %`;
}
