// The bench file's formulas as a reader needs them, on a certificate and in a terminal alike.
import type { Working } from '../run/result.js';
import { findUnit, parseUnit } from '../units.js';
import { type DisplayOptions, formatExact, formatQuantity, unitIn, withSymbol } from './display.js';
import { directed, labelIn } from './terms.js';

const ROLES = {
  en: {
    channel: 'Channel',
    window: 'Window',
    metric: 'Metric',
    prediction: 'Prediction',
    min: 'Lower limit',
    max: 'Upper limit',
  },
  es: {
    channel: 'Canal',
    window: 'Ventana',
    metric: 'Magnitud',
    prediction: 'Predicción',
    min: 'Límite inferior',
    max: 'Límite superior',
  },
} as const;

/** Two more than a result has, so that a hand calculation gives its last figure. */
const INPUT_DIGITS = 6;
const PLAIN = parseUnit('');

export const workingTitle = ({ of, name, direction }: Working, display: DisplayOptions): string =>
  `${ROLES[display.language][of]}: ${labelIn(directed(name, direction), display)}`;

/** A channel or a metric has the name by which other formulas know it; a prediction or a limit has its value. */
export function formulaText({ of, name, formula, value }: Working, display: DisplayOptions): string {
  if (value) return `${formula} = ${formatQuantity(value, display, unitIn(name, value.unit, value.value, display))}`;
  return of === 'window' ? formula : `${name} = ${formula}`;
}

/** `bore = 50 mm`, or `area = pi / 4 * bore^2 = 0.0019635 m²`. Numbers keep the decimal point that formulas have. */
export function inputText({ name, text, value, unit, accuracy }: Working['inputs'][number]): string {
  const [, symbol] = /^\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*([^\s\d*/^+-]\S*|)\s*$/i.exec(text) ?? [];
  const written = symbol === undefined ? undefined : findUnit(symbol);
  const shownIn = written ?? { ...PLAIN, symbol: unit === '1' ? '' : unit };
  const amount = (si: number) => withSymbol(formatExact(si, { ...shownIn, offset: 0 }, 'en', INPUT_DIGITS), shownIn);
  return `${name} = ${text}${written ? '' : ` = ${amount(value)}`}${accuracy ? ` ± ${amount(accuracy)}` : ''}`;
}
