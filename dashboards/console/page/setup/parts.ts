import { type Child, fill, h } from '../dom.js';
import { errorNotice } from '../widgets.js';

export const notice = (tone: 'good' | 'warn' | 'bad', ...children: Child[]): HTMLElement =>
  h('p', { class: `notice ${tone}`, role: tone === 'bad' ? 'alert' : 'status' }, children);

export const choice = (value: string, text: string, chosen?: string | null): HTMLElement =>
  h('option', { value, selected: value === chosen }, text);

/** A listener that does `work` once at a time, and shows in `outcome` what it gives or throws. */
export function action(outcome: Element, work: () => Promise<Child>): (event: Event) => Promise<void> {
  let busy = false;
  return async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    fill(outcome);
    fill(outcome, await work().catch(errorNotice));
    busy = false;
  };
}
