import type { Verdict } from '../core/run/result.js';

/** Their numbers in ECMA-48. */
const COLOURS = { red: 31, green: 32, yellow: 33, cyan: 36, usual: 39 } as const;
type Colour = keyof typeof COLOURS;

/**
 * Text is put together first and made safe as a whole, so a colour travels in it as a mark, which only printing turns into
 * an escape sequence. Users' text cannot hold a mark, because the key is new in each process.
 */
const KEY = `\0${Math.random().toString(36).slice(2)}:`;
const MARK = new RegExp(`${KEY}(\\d\\d)`, 'g');

/** NO_COLOR comes first, then FORCE_COLOR. Otherwise only a terminal that can show colour gets it. */
export function wantsColour(env: NodeJS.ProcessEnv = process.env, isTerminal = process.stdout.isTTY): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return !['0', 'false'].includes(env.FORCE_COLOR);
  return Boolean(isTerminal) && env.TERM !== 'dumb';
}

export const coloured = (text: string, colour: Colour | undefined): string =>
  colour && wantsColour() ? `${KEY}${COLOURS[colour]}${text}${KEY}${COLOURS.usual}` : text;

export const uncoloured = (text: string): string => (text.includes(KEY) ? text.replace(MARK, '') : text);

/** Turns the marks into escape sequences, and passes all that lies between them through `safe`. */
export const withEscapes = (text: string, safe: (text: string) => string): string =>
  text
    .split(MARK)
    .map((part, i) => (i % 2 === 0 ? safe(part) : `\x1b[${part}m`))
    .join('');

/** What is known of the run or the campaign that a verdict belongs to. */
export interface Standing {
  /** Undefined where it is not known. */
  readonly simulated?: boolean;
  /** It is void or superseded. */
  readonly withdrawn?: boolean;
}

function colourOf(verdict: Verdict | 'incomplete', { simulated, withdrawn }: Standing): Colour | undefined {
  if (withdrawn || verdict === 'none') return undefined;
  if (verdict !== 'pass') return verdict === 'fail' ? 'red' : 'yellow';
  if (simulated === undefined) return undefined;
  return simulated ? 'cyan' : 'green';
}

/** Green is read from across a workshop, so only a pass that is known to be measured, and that stands, gets it. */
export const colouredVerdict = (verdict: Verdict | 'incomplete', standing: Standing, text: string = verdict): string =>
  coloured(text, colourOf(verdict, standing));
