import { DEFAULT_DISPLAY, type DisplayOptions, formatQuantity } from './display.js';
import { FINDING_WORDING, type FindingReason } from './finding-wording.js';
import { termLabel } from './terms.js';
import type { Quantity } from './units.js';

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
  /** In English and SI. */
  readonly message: string;
}

export function findingMessage(
  { reason, channel, details }: Pick<Finding, 'reason' | 'channel' | 'details'>,
  display: DisplayOptions = DEFAULT_DISPLAY,
): string {
  return FINDING_WORDING[reason][display.language].replace(/\{(\w+)\}/g, (_, name: string) => {
    const detail = name === 'channel' ? (channel ?? '') : details[name];
    if (typeof detail === 'object') return formatQuantity(detail, display);
    return name === 'term' ? termLabel(String(detail), display.language).toLowerCase() : String(detail);
  });
}

export function finding(
  reason: FindingReason,
  { channel = null, event = null, effect = 'reported', details = {} }: Partial<Omit<Finding, 'reason'>> = {},
): Finding {
  const message = findingMessage({ reason, channel, details });
  return { code: FINDING_WORDING[reason].code, reason, channel, event, effect, details, message };
}
