import { messageOf } from '../../../core/errors.js';
import type { CampaignVerdict } from '../../../core/history/campaign.js';
import type { Verdict } from '../../../core/run/result.js';
import { VERDICT_WORDING } from '../../../core/wording/verdict-wording.js';
import { type Child, h } from './dom.js';
import { display, wording } from './preferences.js';

const words = wording({
  en: { simulated: 'SIMULATED DATA', incomplete: 'INCOMPLETE' },
  es: { simulated: 'DATOS SIMULADOS', incomplete: 'INCOMPLETO' },
});

export const verdictWord = (verdict: Verdict | CampaignVerdict): string =>
  verdict === 'incomplete' ? words().incomplete : VERDICT_WORDING[display().language].verdict[verdict];

export const verdictBadge = (verdict: Verdict | CampaignVerdict): HTMLElement =>
  h('span', { class: `badge ${verdict}` }, verdictWord(verdict));

export const simulatedBadge = (): HTMLElement => h('span', { class: 'badge simulated' }, words().simulated);

export const errorNotice = (error: unknown): HTMLElement =>
  h('p', { class: 'notice bad', role: 'alert' }, messageOf(error));

/** A control under its label. */
export const field = (label: string, control: HTMLElement): HTMLElement =>
  h('label', { class: 'field' }, h('span', null, label), control);

export const card = (title: string, ...children: Child[]): HTMLElement =>
  h('section', { class: 'card', 'aria-label': title }, h('h2', null, title), children);

/** Labels beside their values. */
export const facts = (rows: readonly (readonly [string, Child])[]): HTMLElement =>
  h(
    'dl',
    { class: 'facts' },
    rows.map(([label, value]) => h('div', null, h('dt', null, label), h('dd', null, value))),
  );

/** The first cell names its row. On a narrow screen the table scrolls by itself, and the page does not. */
export function table(headings: readonly string[], rows: readonly (readonly Child[])[]): HTMLElement {
  const head = headings.map((heading) => h('th', { scope: 'col' }, heading));
  const body = rows.map(([name, ...cells]) =>
    h(
      'tr',
      null,
      h('th', { scope: 'row' }, name),
      cells.map((cell) => h('td', null, cell)),
    ),
  );
  return h('div', { class: 'scroll' }, h('table', null, h('thead', null, h('tr', null, head)), h('tbody', null, body)));
}
