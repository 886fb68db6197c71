import { formatNumber } from '../../../../core/wording/display.js';
import { h } from '../dom.js';
import { display } from '../preferences.js';
import { words } from './wording.js';

/** To the millisecond, as on the certificate, unless a mark is finer. */
export const timeText = (time: number, decimals = 3): string => formatNumber(time, decimals, display().language);

export const exactTime = (time: number): string => timeText(time, 6).replace(/0{1,3}$/, '');

/** `12,345` is 12.345 s where the page itself writes it so, and otherwise could be either. */
function secondsIn(text: string): number | undefined {
  const [, number] = /^(-?(?:\d+(?:[.,]\d*)?|[.,]\d+))\s*s?$/.exec(text.trim().replace('−', '-')) ?? [];
  if (!number || (display().language !== 'es' && /^-?[1-9]\d{0,2},\d{3}$/.test(number))) return undefined;
  return Number(number.replace(',', '.'));
}

/** A field for a time, which reports it on Enter or on leaving. */
export function timeInput(name: string, changed: (time: number) => void): HTMLInputElement {
  const input = h('input', { class: 'time', inputmode: 'decimal', autocomplete: 'off', 'aria-label': name });
  input.addEventListener('input', () => input.setCustomValidity(''));
  input.addEventListener('change', () => {
    const time = secondsIn(input.value);
    input.setCustomValidity(time === undefined ? words().badTime : '');
    if (time === undefined) input.reportValidity();
    else changed(time);
  });
  return input;
}

/** What is being typed is left alone, unless the time itself has changed. */
export function showTime(input: HTMLInputElement, text: string): void {
  if (input.dataset.shown === text && document.activeElement === input) return;
  input.dataset.shown = input.value = text;
  input.setCustomValidity('');
}
