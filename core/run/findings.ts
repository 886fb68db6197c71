import type { Quantity } from '../units.js';
import { DEFAULT_DISPLAY, type DisplayOptions, formatQuantity, unitIn } from '../wording/display.js';
import { FINDING_WORDING, type FindingReason } from '../wording/findings/index.js';
import type { Language } from '../wording/language.js';
import { labelIn } from '../wording/terms.js';

export type FindingCode = (typeof FINDING_WORDING)[FindingReason]['code'];

/** What a finding did to the verdict. */
export type Effect = 'invalid' | 'inconclusive' | 'reported';

export type FindingDetails = Readonly<Record<string, string | number | Quantity>>;

/** Something about the data's quality that the reader of a result must know. */
export interface Finding {
  readonly code: FindingCode;
  /** Picks the wording; with `details` it gives the message in any language. */
  readonly reason: FindingReason;
  readonly channel: string | null;
  /** An index into the result's events, where it concerns one. */
  readonly event: number | null;
  readonly effect: Effect;
  readonly details: FindingDetails;
  /** In English and SI, with channels named as in the bench file. */
  readonly message: string;
}

const SPANISH_CODES: Readonly<Record<FindingCode, string>> = {
  gap: 'hueco',
  incomplete: 'incompleto',
  conditions: 'condiciones',
  clock: 'reloj',
  'no-event': 'sin evento',
  clipped: 'saturación',
  stuck: 'bloqueo',
  undersampled: 'submuestreo',
  calibration: 'calibración',
  spike: 'valor atípico',
  assumed: 'supuesto',
  unexplained: 'sin explicar',
  ambiguous: 'ambiguo',
  marked: 'marca',
  drift: 'deriva',
};

/** In English a code is its own label. */
export const findingCodeLabel = (code: FindingCode, language: Language): string =>
  language === 'es' ? SPANISH_CODES[code] : code;

type Worded = Pick<Finding, 'reason' | 'channel' | 'details'>;

/** Drops a word's opening capital, and leaves a symbol such as ΔP as it is. */
const inSentence = (label: string) => label.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase());

/** `nameOf` gives the words for a channel or a procedure. */
function worded({ reason, channel, details }: Worded, display: DisplayOptions, nameOf: (name: string) => string) {
  return FINDING_WORDING[reason][display.language].replace(/\{(\w+)\}/g, (_, key: string) => {
    const detail = key === 'channel' ? (channel ?? '') : details[key];
    if (typeof detail === 'object') {
      // A time is when it happened, and no value of the metric or the channel.
      const about = detail.unit === 's' ? '' : String(details.term ?? channel);
      return formatQuantity(detail, display, unitIn(about, detail.unit, detail.value, display));
    }
    if (key === 'term') return inSentence(labelIn(String(detail), display));
    const holdsNames = ['channel', 'channels', 'procedure'].includes(key);
    return holdsNames ? String(detail).replace(/[^\s,/]+/g, nameOf) : String(detail);
  });
}

/** For a document, which names channels by their labels. */
export function findingMessage(about: Worded, display: DisplayOptions = DEFAULT_DISPLAY): string {
  const [open, close] = display.language === 'es' ? '«»' : '“”';
  return worded(about, display, (name) => open + labelIn(name, display) + close);
}

export function finding(
  reason: FindingReason,
  { channel = null, event = null, effect = 'reported', details = {} }: Partial<Omit<Finding, 'reason'>> = {},
): Finding {
  const message = plainMessage({ reason, channel, details }, DEFAULT_DISPLAY);
  return { code: FINDING_WORDING[reason].code, reason, channel, event, effect, details, message };
}

/** For a terminal, which names channels as the bench file does. */
export const plainMessage = (about: Worded, display: DisplayOptions): string => worded(about, display, (name) => name);
