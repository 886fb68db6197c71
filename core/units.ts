import { InputError, quote } from './errors.js';

/** `si = value × factor + offset`. Angle is a dimension of its own, so that rpm is never taken for Hz. */
export interface Unit {
  /** As it was written. Empty for a pure number. */
  readonly symbol: string;
  readonly factor: number;
  readonly offset: number;
  /** Equal for units that convert into one another. */
  readonly dimension: string;
}

/** A value in coherent SI, with the symbol of its SI unit. */
export interface Quantity {
  readonly value: number;
  readonly unit: string;
}

export const STANDARD_GRAVITY = 9.80665;

const BASES = ['kg', 'm', 's', 'rad', 'K', 'A'] as const;
const INCH = 0.0254;
const POUND = 0.45359237;
const US_GALLON = 231 * INCH ** 3;
const MAX_UNIT_LENGTH = 40;

/** Each row: spellings, size, and the unit that the size is in. */
const DEFINITIONS: readonly (readonly [string, number, string])[] = [
  ['% percent', 0.01, ''],
  ['ppm', 1e-6, ''],
  ['count counts cuentas', 1, ''],
  ['meter meters metre metres metro metros', 1, 'm'],
  ['km', 1e3, 'm'],
  ['cm', 1e-2, 'm'],
  ['mm', 1e-3, 'm'],
  ['µm um', 1e-6, 'm'],
  ['in inch inches pulg', INCH, 'm'],
  ['ft feet foot pie pies', 12 * INCH, 'm'],
  ['sec secs second seconds seg segundo segundos', 1, 's'],
  ['ms msec millis milliseconds', 1e-3, 's'],
  ['µs us micros', 1e-6, 's'],
  ['ns', 1e-9, 's'],
  ['min minute minutes minutos', 60, 's'],
  ['h hr hour hours horas', 3600, 's'],
  ['day days', 86400, 's'],
  ['Hz', 1, '1/s'],
  ['kHz', 1e3, '1/s'],
  ['MHz', 1e6, '1/s'],
  ['radian radians', 1, 'rad'],
  ['mrad', 1e-3, 'rad'],
  ['° deg degree degrees grados', Math.PI / 180, 'rad'],
  ['rev turn turns vueltas', 2 * Math.PI, 'rad'],
  ['rpm r/min', 1, 'rev/min'],
  ['rps', 1, 'rev/s'],
  ['km/h kph kmh kmph', 1, 'km/h'],
  ['mph', 0.44704, 'm/s'],
  ['kt knot knots', 1852 / 3600, 'm/s'],
  ['mps', 1, 'm/s'],
  ['fps', 1, 'ft/s'],
  ['g', STANDARD_GRAVITY, 'm/s2'],
  ['t', 1e3, 'kg'],
  ['lb lbm', POUND, 'kg'],
  ['N newton newtons', 1, 'kg m/s2'],
  ['daN', 10, 'N'],
  ['kN', 1e3, 'N'],
  ['kgf kp', STANDARD_GRAVITY, 'N'],
  ['lbf', POUND * STANDARD_GRAVITY, 'N'],
  ['slug', 1, 'lbf s2/ft'],
  ['Pa', 1, 'N/m2'],
  ['hPa mbar', 100, 'Pa'],
  ['kPa', 1e3, 'Pa'],
  ['MPa', 1e6, 'Pa'],
  ['bar barg bars bares', 1e5, 'Pa'],
  ['psi psig', 1, 'lbf/in2'],
  ['ksi', 1e3, 'psi'],
  ['atm', 101325, 'Pa'],
  ['J Nm', 1, 'N m'],
  ['daNm', 10, 'J'],
  ['kJ kNm', 1e3, 'J'],
  ['MJ', 1e6, 'J'],
  ['W', 1, 'J/s'],
  ['kW', 1e3, 'W'],
  ['MW', 1e6, 'W'],
  ['hp', 550, 'ft lbf/s'],
  ['L litre litres liter liters litros', 1e-3, 'm3'],
  ['mL cc', 1e-6, 'm3'],
  ['gal', US_GALLON, 'm3'],
  ['gpm', 1, 'gal/min'],
  ['lpm', 1, 'L/min'],
  ['ΔK Δ°C', 1, 'K'],
  ['Δ°F', 5 / 9, 'K'],
  ['mA', 1e-3, 'A'],
  ['V volt volts', 1, 'W/A'],
  ['mV', 1e-3, 'V'],
];

/** Scales with a zero of their own, which cannot be part of a compound unit. */
const TEMPERATURES: readonly (readonly [RegExp, number, number])[] = [
  [/^(° ?C|deg ?C|celsius|℃|C)$/i, 1, 273.15],
  [/^(° ?F|deg ?F|fahrenheit|℉|F)$/i, 5 / 9, 273.15 - 160 / 9],
];

/** In these, a change of case changes the size or the dimension (mW, mPa, mN, Ms, nm), so they match only as written. */
const CASE_MATTERS = new Set(['mW', 'mPa', 'mJ', 'mHz', 'mN', 'Ms', 'Mm', 'MV', 'MA', 'nm', 'Ns', 'kn', 'T', 'H', 'k']);

interface Term {
  readonly factor: number;
  readonly powers: readonly number[];
}

const ONE: Term = { factor: 1, powers: BASES.map(() => 0) };
const terms = new Map<string, Term>(
  BASES.map((base) => [base, { factor: 1, powers: BASES.map((b) => +(b === base)) }]),
);
const termsByLowerCase = new Map([...terms].map(([name, term]) => [name.toLowerCase(), term]));

function findTerm(name: string): Term | undefined {
  return terms.get(name) ?? (CASE_MATTERS.has(name) ? undefined : termsByLowerCase.get(name.toLowerCase()));
}

/** Everything after the first slash divides: `N·m/rad·s` is N·m/(rad·s). */
function parseProduct(text: string): Term | undefined {
  let product = ONE;
  for (const [index, part] of text.split('/').entries()) {
    const factors = part.split(/[\s·*.()]+|-(?!\d)/).filter((factor) => factor !== '');
    if (factors.length === 0 && text !== '') return undefined;
    for (const factor of factors) {
      const match = /^(1$|[^\d^-]+)\^?(-?\d)?$/.exec(factor);
      const term = match?.[1] === '1' ? ONE : match && findTerm(match[1]);
      if (!match || !term) return undefined;
      const power = Number(match[2] ?? 1) * (index === 0 ? 1 : -1);
      product = {
        factor: product.factor * term.factor ** power,
        powers: product.powers.map((p, i) => p + term.powers[i] * power),
      };
    }
  }
  return product;
}

for (const [spellings, size, definition] of DEFINITIONS) {
  const { factor, powers } = parseProduct(definition) as Term;
  for (const name of spellings.split(' ')) {
    terms.set(name, { factor: size * factor, powers });
    termsByLowerCase.set(name.toLowerCase(), { factor: size * factor, powers });
  }
}

export function dimensionOf(powers: readonly number[]): string {
  return BASES.flatMap((base, i) => (powers[i] === 0 ? [] : powers[i] === 1 ? base : `${base}^${powers[i]}`)).join('·');
}

/** The power of each base unit, in the order that `dimensionOf` takes. */
export function powersOf({ dimension }: Unit): number[] {
  const factors = new Map(
    dimension.split('·').map((factor) => [factor.split('^')[0], Number(factor.split('^')[1] ?? 1)]),
  );
  return BASES.map((base) => factors.get(base) ?? 0);
}

function normalise(symbol: string): string {
  return symbol
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .replace(/\u03bc/g, 'µ')
    .replace(/[⋅•×]/g, '·')
    .replace(/−/g, '-');
}

export function findUnit(text: string): Unit | undefined {
  const symbol = text.trim();
  if (symbol.length > MAX_UNIT_LENGTH) return undefined;
  const plain = normalise(symbol);
  for (const [pattern, factor, offset] of TEMPERATURES) {
    if (pattern.test(plain)) return { symbol, factor, offset, dimension: 'K' };
  }
  const term = findTerm(plain) ?? parseProduct(plain);
  return term && { symbol, factor: term.factor, offset: 0, dimension: dimensionOf(term.powers) };
}

export function parseUnit(text: string): Unit {
  const unit = findUnit(text);
  if (!unit) throw new InputError(`unknown unit ${quote(text)}; write it like bar, psi, m/s, rpm or lbf·in·s²`);
  return unit;
}

export const toSi = (value: number, unit: Unit): number => value * unit.factor + unit.offset;
export const fromSi = (value: number, unit: Unit): number => (value - unit.offset) / unit.factor;

const NAMED_DIMENSIONS = (
  [
    ['', 'a pure number'],
    ['m', 'a length'],
    ['s', 'a time'],
    ['kg', 'a mass'],
    ['rad', 'an angle'],
    ['K', 'a temperature'],
    ['A', 'a current'],
    ['V', 'a voltage'],
    ['Hz', 'a frequency'],
    ['m/s', 'a speed'],
    ['m/s²', 'an acceleration'],
    ['rad/s', 'an angular speed'],
    ['rad/s²', 'an angular acceleration'],
    ['N', 'a force'],
    ['Pa', 'a pressure'],
    ['N·m', 'a torque or energy'],
    ['W', 'a power'],
    ['kg·m²', 'a moment of inertia'],
    ['m²', 'an area'],
    ['m³', 'a volume'],
    ['m³/s', 'a flow'],
    ['m³/rad', 'a displacement'],
  ] as const
).map(([symbol, noun]) => ({ symbol, noun, dimension: parseUnit(symbol).dimension }));

const named = (unit: Pick<Unit, 'dimension'>) => NAMED_DIMENSIONS.find(({ dimension }) => dimension === unit.dimension);

export const nounOf = (dimension: string): string | undefined => named({ dimension })?.noun;

/** The coherent SI unit of the same dimension: `Pa` for psi. A difference of temperatures keeps its Δ. */
export const siSymbol = (unit: Unit): string =>
  unit.dimension === 'K' && unit.symbol.startsWith('Δ') ? 'ΔK' : (named(unit)?.symbol ?? unit.dimension);

/** For messages: "a pressure". */
const describeDimension = (unit: Unit): string => named(unit)?.noun ?? `a quantity in ${unit.dimension}`;

export const sameDimension = (a: string, b: string): boolean => parseUnit(a).dimension === parseUnit(b).dimension;

/** Refuses a unit that converts to none of the `expected` ones. */
export function checkDimension(unit: Unit, expected: readonly string[], what: string): void {
  const wanted = expected.map(parseUnit);
  if (wanted.some(({ dimension }) => dimension === unit.dimension)) return;
  const need = wanted.map(describeDimension).join(' or ');
  throw new InputError(
    unit.symbol === ''
      ? `${what} has no unit; give it one for ${need}, such as ${expected[0]}`
      : `${what} is ${describeDimension(unit)}, but ${need} is needed`,
  );
}

/** Splits `1800 psi` or `0,6m` into number and unit. `1,250` could mean two numbers, so it is refused. */
export function splitQuantity(text: string): { number: number; unit: Unit } {
  const match = /^([+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/is.exec(text.trim().replace(/^−/, '-'));
  const number = Number(match?.[1].replace(',', '.'));
  if (!match || !Number.isFinite(number)) {
    throw new InputError(`${quote(text)} is not a number with a unit, such as "1800 psi"`);
  }
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(match[1])) {
    throw new InputError(`${quote(text)} is ambiguous; write ${match[1].replace(',', '')} or ${number}`);
  }
  return { number, unit: parseUnit(match[2]) };
}

/** Reads a quantity into SI. With `expected` units, its dimension must be that of one of them. */
export function parseQuantity(text: string, ...expected: string[]): Quantity {
  const { number, unit } = splitQuantity(text);
  if (expected.length > 0) checkDimension(unit, expected, quote(text));
  const value = toSi(number, unit);
  if (!Number.isFinite(value)) throw new InputError(`${quote(text)} is too large; check its exponent`);
  return { value, unit: siSymbol(unit) };
}

/** A size rather than a level, in SI: `2 °C` is 2 K. */
export function parseDifference(text: string, expected: readonly string[]): number {
  const { number, unit } = splitQuantity(text);
  if (expected.length > 0) checkDimension(unit, expected, quote(text));
  if (number < 0) throw new InputError(`${quote(text)} must be zero or more`);
  return number * unit.factor;
}
