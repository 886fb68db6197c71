import { fromSi, parseUnit } from '../../../../core/units.js';
import { type Child, fill, h } from '../dom.js';
import { plotNumber } from '../plot.js';
import { errorNotice } from '../widgets.js';

/** What the cards of the page share. */
export interface Desk {
  /** The name field, if it is filled in. Otherwise the browser asks for it. */
  by(): string | undefined;
  seconds(): number;
  /** Posts to one of the bench's routes, and then shows the sensors as they are. */
  send<Reply>(path: string, body: object): Promise<Reply>;
  /** The live value and raw reading of a sensor, which keep themselves up to date. */
  live(channel: string): readonly [value: HTMLElement, raw: HTMLElement];
}

export const figure = (value: number, unit: string, digits = 6): string =>
  `${plotNumber(Number(Number(value.toFixed(12)).toPrecision(digits)) || 0)}\u00a0${unit}`.trim();

/** A value, and a difference of two, from SI. */
export const level = (si: number, unit: string): string => figure(fromSi(si, parseUnit(unit)), unit);
export const size = (si: number, unit: string, digits = 4): string => figure(si / parseUnit(unit).factor, unit, digits);

export const notice = (tone: 'good' | 'warn' | '', text: string): HTMLElement =>
  h('p', { class: `notice ${tone}` }, text);

/** Does one piece of work at a time, and says how it goes. */
export function worker() {
  const element = h('div', { class: 'stack', role: 'status' });
  let busy = false;
  async function run(meanwhile: string, work: () => Promise<Child>): Promise<void> {
    if (busy) return;
    busy = true;
    fill(element, notice('', meanwhile));
    fill(element, await work().catch(errorNotice));
    busy = false;
  }
  return { element, run };
}
