// What kind of quantity a part of a formula is.
import { dimensionOf, nounOf, parseUnit, powersOf, siSymbol, type Unit } from '../units.js';

export interface Kind {
  /** Of the base units. */
  readonly powers: readonly number[];
  /**
   * For the dimension of temperature: 1 for a temperature and 0 for a difference of two. It adds up as they do, so a
   * mean of two is a temperature. Undefined for a figure in K, which may be either.
   */
  readonly zeros?: number;
  /** It is true or false. In arithmetic, that is 1 or 0. */
  readonly truth?: boolean;
}

const dimension = ({ powers }: Kind): string => dimensionOf(powers.map((power) => Number(power.toFixed(6)) + 0));

export const isThermal = (kind: Kind): boolean => dimension(kind) === 'K';
export const isDifference = (kind: Kind): boolean => isThermal(kind) && kind.zeros === 0;
export const alike = (a: Kind, b: Kind): boolean => dimension(a) === dimension(b);

/** `measured`: a channel in K is a temperature, where a figure in K may be a difference. */
export function kindOf(unit: Unit, measured = false): Kind {
  const zeros = unit.symbol.startsWith('Δ') ? 0 : unit.offset !== 0 || measured ? 1 : undefined;
  return { powers: powersOf(unit), ...(unit.dimension === 'K' && { zeros }) };
}

export const kindIn = (symbol: string): Kind => kindOf(parseUnit(symbol), true);
export const [PURE, ANGLE, TIME] = ['', 'rad', 's'].map(kindIn);
export const TRUTH: Kind = { ...PURE, truth: true };

/** `a × b^power`. Where that comes out in K, as heat over a heat capacity does, it is a difference. */
export const times = (a: Kind, b: Kind, power = 1): Kind => ({
  powers: a.powers.map((own, i) => own + power * b.powers[i]),
  zeros: 0,
});

/** Common in formulas, and with no name of their own among the channels' units. */
const COMPOUNDS = [
  'Pa/s',
  'K/s',
  'N/m',
  'N/s',
  'N·s',
  'Pa·s',
  'Pa/m',
  'kg/s',
  'kg/m³',
  'N·m/rad',
  'm³/s·Pa',
  'm/rad',
  'W·rad',
];

/** Its coherent SI unit. */
export function symbolOf(kind: Kind): string {
  if (isDifference(kind)) return 'ΔK';
  const compound = COMPOUNDS.find((symbol) => alike(kindIn(symbol), kind));
  return compound ?? siSymbol({ symbol: '', factor: 1, offset: 0, dimension: dimension(kind) });
}

/** For messages: "a pressure (Pa)". */
export function describe(kind: Kind): string {
  if (isDifference(kind)) return 'a difference of temperatures';
  const [noun, symbol] = [nounOf(dimension(kind)), symbolOf(kind)];
  return noun ? `${noun}${symbol && ` (${symbol})`}` : `a quantity in ${symbol}`;
}

/** What to add to a message where two kinds differ by an angle alone. */
export function angleAdvice(found: Kind, wanted: Kind): string {
  if (alike(times(found, ANGLE, -1), wanted)) {
    return '; an angle is a dimension here, so divide by rad, as in torque * speed / rad, or see if a displacement lacks its /rev';
  }
  return alike(times(found, ANGLE), wanted)
    ? '; an angle is a dimension here, so multiply by rad, or see if a displacement lacks its /rev'
    : '';
}
