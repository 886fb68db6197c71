import { InputError } from '../core/errors.js';
import type { Instrument } from '../core/run/result.js';
import { parseQuantity, parseUnit, siSymbol, splitQuantity } from '../core/units.js';
import { type DisplayOptions, displayUnit, formatExact, formatQuantity, withSymbol } from '../core/wording/display.js';
import { findTerm, valueLabel } from '../core/wording/terms.js';
import { WORDING } from './wording/index.js';

/** A Result keeps some text as the user wrote it. What is no quantity is shown as it is. */
function orAsWritten(text: string, convert: () => string): string {
  try {
    return convert();
  } catch (error) {
    if (error instanceof InputError) return text;
    throw error;
  }
}

/** A set-up item's value or a setting, in the document's language and units. */
export function setupText(name: string, value: string | number, display: DisplayOptions): string {
  const unit = findTerm(name)?.unit;
  if (typeof value === 'number') return formatQuantity({ value, unit: unit ?? '' }, display);
  if (unit === null) return valueLabel(name, value, display.language);
  return orAsWritten(value, () => formatQuantity(parseQuantity(value), display));
}

function accuracyPart(part: string, display: DisplayOptions): string {
  const { language, units } = display;
  const share = /^(.*%)\s*(?:of\s+)?(reading|span|full scale|FS)\s*$/i.exec(part);
  const { number, unit } = splitQuantity(share ? share[1] : part);
  const size = number * unit.factor;
  // An accuracy is a difference: 2.5 °C of it is 4.5 °F.
  const shownIn = { ...(share ? parseUnit('%') : displayUnit(siSymbol(unit), size, units)), offset: 0 };
  const amount = withSymbol(formatExact(size, shownIn, language, 3), shownIn);
  return share ? WORDING[language].accuracy[/reading/i.test(share[2]) ? 'ofReading' : 'ofSpan'](amount) : amount;
}

/** `0.1 % of reading + 0.5 mm`, in the document's language and units. */
export function accuracyText(accuracy: NonNullable<Instrument['accuracy']>, display: DisplayOptions): string {
  const parts = accuracy.replace(/^\s*±/, '').split(/\s\+\s/);
  return parts.map((part) => orAsWritten(part, () => accuracyPart(part, display))).join(' + ');
}
