import type { CampaignNote } from '../../../../core/history/campaign.js';
import { formatQuantity } from '../../../../core/wording/display.js';
import type { CampaignLog, NoteRequest } from '../../api/campaigns.js';
import { campaignPath } from '../bench/campaign.js';
import { post } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { act, minuteOf, notice, outcomePlace, select } from '../history/parts.js';
import { display } from '../preferences.js';
import { card, field } from '../widgets.js';
import { campaignWords as words } from './wording.js';

const WEAR_UNITS = { si: ['mm', 'g', 'kg', 'in', 'lb'], us: ['in', 'lb', 'mm', 'g', 'kg'] };

const noteView = ({ at, operator, after_run, text, wear }: CampaignNote) =>
  h(
    'div',
    { class: 'note' },
    h(
      'small',
      null,
      [`${minuteOf(at)} UTC`, operator, after_run && words().after(after_run)].filter(Boolean).join(' · '),
    ),
    text && h('p', null, text),
    wear.map((one) => h('p', null, `${one.what}: `, h('strong', null, formatQuantity(one, display())))),
  );

function wearRow(): HTMLElement {
  const say = words();
  const units = WEAR_UNITS[display().units];
  const row: HTMLElement = h(
    'div',
    { class: 'wear' },
    field(say.what, h('input', { name: 'what', required: true, maxlength: 200, list: 'wear-points' })),
    field(say.amount, h('input', { name: 'amount', required: true, maxlength: 30, inputmode: 'decimal' })),
    field(
      say.unit,
      select(
        'unit',
        units.map((unit) => [unit, unit]),
        units[0],
      ),
    ),
    h('button', { type: 'button', onclick: () => row.remove() }, say.remove),
  );
  return row;
}

/** The notes so far, and a form for one more. `refresh` reads the campaign again. */
export function notesCard(name: string, refresh: () => Promise<unknown>) {
  const say = words();
  const [list, points, rows] = [h('div'), h('datalist', { id: 'wear-points' }), h('div', { class: 'stack' })];
  const text = h('textarea', { maxlength: 4000, rows: 2 });
  const operator = h('input', { maxlength: 200, autocomplete: 'name' });
  const [button, outcome] = [h('button', { class: 'primary' }, say.save), outcomePlace()];
  const addWear = () => rows.appendChild(wearRow()).querySelector('input')?.focus();
  const form = h(
    'form',
    { class: 'stack', autocomplete: 'off' },
    h('div', { class: 'pair' }, field(say.noteText, text), field(say.noteBy, operator)),
    rows,
    h('div', { class: 'row' }, h('button', { type: 'button', onclick: addWear }, say.addWear), button),
    h('small', null, say.kept),
    outcome,
  );

  async function save(): Promise<Child> {
    const data = new FormData(form);
    const [whats, amounts, units] = ['what', 'amount', 'unit'].map((key) => data.getAll(key));
    const wear = whats.map((what, i) => `${what}=${amounts[i]} ${units[i]}`);
    if (text.value.trim() === '' && wear.length === 0) return notice('warn', say.empty);
    const body: NoteRequest = {
      text: text.value.trim() || undefined,
      wear,
      operator: operator.value.trim() || undefined,
    };
    const { number } = await post<{ number: number }>(`${campaignPath(name)}/notes`, body);
    text.value = '';
    fill(rows);
    // It is saved whether or not the campaign can be read again.
    await refresh().catch(() => {});
    return notice('good', say.saved(number));
  }
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void act(button, outcome, say.saving, save);
  });
  // Enter in a field must not put half a note in the ledger.
  form.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && event.target instanceof HTMLInputElement) event.preventDefault();
  });

  return {
    element: card(say.notes, list, form, points),
    show({ notes }: CampaignLog): void {
      fill(list, notes.map(noteView));
      const measured = new Set(notes.flatMap(({ wear }) => wear.map(({ what }) => what)));
      fill(
        points,
        [...measured].map((value) => h('option', { value })),
      );
    },
  };
}
