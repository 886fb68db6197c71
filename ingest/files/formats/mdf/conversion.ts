/** From the number stored to the physical value. */
import { lowerBound } from '../../../../core/run/recording.js';
import type { Blocks } from './blocks.js';

export type Convert = (raw: number) => number;
/** Or why there is none. */
export type Conversion = { readonly convert: Convert; readonly unit: string } | string;

export const CUT_OFF = 'the file is cut short within its description; copy the file again';
const MAX_DEPTH = 4;
const FIRST_REFERENCE = 4;
const KINDS = [
  'none',
  'linear',
  'rational',
  'formula',
  'interpolated',
  'nearest',
  'ranges',
  'named values',
  'named ranges',
  'text to value',
  'text to text',
  'bit field',
] as const;

const same: Convert = (raw) => raw;
const missing: Convert = () => Number.NaN;
const unsupported = (kind: string) =>
  `its conversion (${kind}) is one that benchcert doesn't apply; export its physical values, with asammdf or CANape`;
const every = (values: readonly number[], step: number, first: number) => values.filter((_, k) => k % step === first);

function table(pairs: readonly number[], interpolated: boolean): Convert | undefined {
  const [keys, values] = [every(pairs, 2, 0), every(pairs, 2, 1)];
  if (keys.length === 0 || keys.length !== values.length || keys.some((key, k) => k > 0 && !(key >= keys[k - 1])))
    return undefined;
  return (raw) => {
    if (Number.isNaN(raw)) return raw;
    const above = lowerBound(keys, raw);
    if (above === 0 || above === keys.length) return values[Math.min(above, keys.length - 1)];
    const share = (raw - keys[above - 1]) / (keys[above] - keys[above - 1]);
    return interpolated
      ? values[above - 1] + share * (values[above] - values[above - 1])
      : values[share > 0.5 ? above : above - 1];
  };
}

/** The ranges ascend. One of whole numbers includes its top. Outside them all, the choice is the last of `choices`. */
function ranged(
  lows: readonly number[],
  highs: readonly number[],
  closed: boolean,
  choices: readonly Convert[],
): Convert | undefined {
  if (choices.length !== lows.length + 1 || highs.length !== lows.length) return undefined;
  const order = lows.map((_, k) => k).sort((a, b) => lows[a] - lows[b]);
  const sorted = order.map((k) => lows[k]);
  return (raw) => {
    if (Number.isNaN(raw)) return raw;
    const above = lowerBound(sorted, raw);
    const k = order[sorted[above] === raw ? above : above - 1];
    return choices[raw < highs[k] || (closed && raw === highs[k]) ? k : lows.length](raw);
  };
}

/** `unit` is the channel's own, which comes before its conversion's. */
export function conversionAt(
  blocks: Blocks,
  at: number | undefined,
  channel: { readonly whole: boolean; readonly unit: string },
  depth = 0,
): Conversion {
  if (!at) return { convert: same, unit: channel.unit };
  if (depth > MAX_DEPTH) throw blocks.damaged(`its conversions are nested over ${MAX_DEPTH} deep`);
  const block = blocks.block(at, 'CC');
  let unit = channel.unit || blocks.text(block?.links[1]);
  if (!block || unit === undefined) return CUT_OFF;
  const { fields, links } = block;
  const number = fields.u8();
  fields.skip(5);
  const count = fields.u16();
  fields.skip(16);
  const p = Array.from({ length: count }, () => fields.f64());
  const kind = KINDS[number];
  let convert: Convert | undefined;
  if (kind === 'none') convert = same;
  else if (kind === 'linear') convert = count === 2 ? (x) => p[0] + p[1] * x : undefined;
  else if (kind === 'rational')
    convert = count === 6 ? (x) => (p[0] * x * x + p[1] * x + p[2]) / (p[3] * x * x + p[4] * x + p[5]) : undefined;
  else if (kind === 'interpolated' || kind === 'nearest') convert = table(p, kind === 'interpolated');
  else if (kind === 'ranges') {
    const triples = p.slice(0, -1);
    const choices = [...every(triples, 3, 2), ...p.slice(-1)].map((value) => () => value);
    convert = ranged(every(triples, 3, 0), every(triples, 3, 1), channel.whole, choices);
  } else if (kind === 'named values' || kind === 'named ranges') {
    const references = links.slice(FIRST_REFERENCE);
    const scales: (Convert | undefined)[] = [];
    for (const link of references) {
      const target = blocks.header(link);
      if (link && !target) return CUT_OFF;
      const scale: Conversion | undefined =
        target?.kind === 'CC' ? conversionAt(blocks, link, { ...channel, unit }, depth + 1) : undefined;
      if (typeof scale === 'string') return scale;
      unit = scale?.unit ?? unit;
      scales.push(scale?.convert);
    }
    // The states of a switch keep their numbers. Among measured values, a name such as "error" is no reading.
    const scaled = scales.some(Boolean);
    if (!scaled && unit === '') return { convert: same, unit };
    const choices = scales.map((scale, k) => scale ?? (!scaled && k === scales.length - 1 ? same : missing));
    convert =
      kind === 'named values'
        ? ranged(p, p, true, choices)
        : ranged(every(p, 2, 0), every(p, 2, 1), channel.whole, choices);
  } else return unsupported(kind ?? `type ${number}`);
  return convert ? { convert, unit } : `its conversion (${kind}) is damaged; export the file again`;
}
