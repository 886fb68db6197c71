import { findUnit } from '../../../core/units.js';
import type { Heading } from '../table.js';

const FILLER_WORDS = new Set(['de', 'del', 'la', 'el', 'of', 'the']);
const NO_UNIT = /^(-+|1|bool|boolean|0\/1|on\/off|true\/false)$/i;
const BRACKETED = /^(.*?)[\s_]*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/;
const MAX_HEADER_LENGTH = 200;

/** In lower case, with no accents and no filler words. */
export function nameWords(name: string): string[] {
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u);
  return words.filter((word) => word !== '' && !FILLER_WORDS.has(word));
}

/** Equal for spellings of one name: `Presión de entrada`, `PRESION_ENTRADA`, `presionEntrada`. */
export const nameKey = (name: string): string => nameWords(name).join('');

function tidyUnit(written: string): string {
  const unit = written.replace(/^\[(.*)\]$|^\((.*)\)$/, '$1$2').trim();
  return NO_UNIT.test(unit) ? '' : unit;
}

export const looksLikeUnit = (cell: string): boolean => findUnit(tidyUnit(cell)) !== undefined;

/** A name cannot hold `/` or `·`, so `km_h`, `m_per_s` and `lbf_ft` stand in for them. */
function suffixUnit(suffix: string): string {
  return suffix.replace(/_(?:per_)?(?=(?:s|sec|min|h)\d?$)/i, '/').replaceAll('_', '·');
}

/** One way to read a heading. */
export interface NameAndUnit {
  readonly name: string;
  /** As written, and perhaps no known unit. Undefined where the heading gives none. */
  readonly unit: string | undefined;
  /** The unit is the end of the header, as in `speed_rpm`, so it might be just a part of the name. */
  readonly suffix: boolean;
}

/** The ways to read a heading, longest name first: `pressure_in` is a channel before it is a pressure in inches. */
export function waysToRead(heading: Heading): NameAndUnit[] {
  const header = heading.header.slice(0, MAX_HEADER_LENGTH);
  const bracketed = BRACKETED.exec(header);
  if (bracketed) {
    const inside = tidyUnit(bracketed[2] ?? bracketed[3]);
    // Over a row of units, brackets may hold a remark: Excitation (Trigger).
    const unit = findUnit(inside) ? inside : unitBelow(heading) || inside;
    return [{ name: bracketed[1], unit, suffix: false }];
  }
  const splits = [...header.matchAll(/(?<=[^_\s/,-])[_\s/,-]+(?=[^_\s/,-])/g)].reverse().map((gap) => ({
    name: header.slice(0, gap.index),
    unit: suffixUnit(header.slice(gap.index + gap[0].length)),
    suffix: true,
  }));
  return [{ name: header, unit: unitBelow(heading), suffix: false }, ...splits];
}

/** What the row of units says. */
export const unitBelow = ({ unit }: Heading): string | undefined => (unit === undefined ? undefined : tidyUnit(unit));

export const hasKnownUnit = ({ unit }: NameAndUnit): boolean => unit !== undefined && findUnit(unit) !== undefined;

/** For a column that is no known channel: its name, and the longest ending that is a unit. */
export function splitHeading(heading: Heading, isName: (name: string) => boolean = () => false): NameAndUnit {
  const ways = waysToRead(heading);
  const [whole] = ways;
  const known = ways.find((way) => isName(way.name) && (!way.suffix || hasKnownUnit(way)));
  if (known || whole.unit !== undefined) return known ?? whole;
  // After a name that we don't know, "in" is as likely the inlet as inches, and 1 numbers a sensor.
  return ways.findLast((way) => hasKnownUnit(way) && !/^(in|1)\b/i.test(way.unit ?? '')) ?? whole;
}
