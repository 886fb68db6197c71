import { gunzipSync } from 'node:zlib';

/** Maths libraries differ in the last bit, and sums carry that along. No sensor comes near nine digits. */
const RELATIVE = 1e-9;
/** For what should be zero, such as the scatter of equal values: a fraction of the value it belongs to. */
const NEAR_ZERO = 1e-13;
const MOST_LINES = 20;
const MAX_COMPARED_BYTES = 256 * 2 ** 20;

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const cut = (text: string) => (text.length > 160 ? `${text.slice(0, 159)}…` : text);
const shown = (value: unknown) => (value === undefined ? 'nothing' : cut(JSON.stringify(value)));

/**
 * Each place where a stored Result is not the recomputed one. `lenient` is for one that another release sealed:
 * under the same method, a release may add fields and reword findings.
 */
export function resultDifferences(stored: unknown, recomputed: unknown, lenient = false): string[] {
  const found: string[] = [];
  function compare(was: unknown, now: unknown, path: string, scale: number): void {
    if (typeof was === 'number' && typeof now === 'number') {
      if (Math.abs(was - now) <= RELATIVE * Math.abs(now) + NEAR_ZERO * scale) return;
    } else if (isObject(was) && isObject(now) && Array.isArray(was) === Array.isArray(now)) {
      const size = Math.max(scale, Math.abs(Number(now.value ?? now.mean ?? now.measured)) || 0);
      for (const key of new Set([...Object.keys(now), ...Object.keys(was)])) {
        const item = now[key] ?? was[key];
        const label = isObject(item) && (item.metric ?? item.code ?? item.channel);
        if (Array.isArray(now)) compare(was[key], now[key], `${path}[${key}${label ? `: ${label}` : ''}]`, size);
        else if (!lenient || (key in was && key !== 'message'))
          compare(was[key], now[key], path ? `${path}.${key}` : key, size);
      }
      return;
    } else if (was === now) return;
    found.push(`${path}: stored ${shown(was)}, recomputed ${shown(now)}`);
  }
  compare(stored, JSON.parse(JSON.stringify(recomputed)), '', 1);
  return found;
}

/** The lines in which a file differs from a sound copy of it. Empty where either is not text. */
export function lineDifferences(name: string, sealed: Uint8Array, found: Uint8Array): string[] {
  let texts: string[];
  try {
    const unpacked = (bytes: Uint8Array) =>
      name.endsWith('.gz') ? gunzipSync(bytes, { maxOutputLength: MAX_COMPARED_BYTES }) : bytes;
    texts = [sealed, found].map((bytes) => new TextDecoder('utf-8', { fatal: true }).decode(unpacked(bytes)));
  } catch {
    return [];
  }
  const [was, now] = texts.map((text) => text.split('\n'));
  const lines: string[] = [];
  for (let i = 0; i < Math.max(was.length, now.length); i++) {
    if (was[i] === now[i]) continue;
    if (lines.length === MOST_LINES) return [...lines, 'and more'];
    lines.push(`line ${i + 1}: sealed ${shown(was[i]?.trim())}, now ${shown(now[i]?.trim())}`);
    // After a line that was added or removed, every line would differ.
    if (was.length !== now.length) return [...lines, `it had ${was.length} lines, and now has ${now.length}`];
  }
  return lines;
}
