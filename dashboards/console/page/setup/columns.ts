import type { AgentState, ColumnsRequest } from '../../api/setup.js';
import type { BenchInfo } from '../../api.js';
import { type Child, fill, h, setText } from '../dom.js';
import { label } from '../preferences.js';
import { table } from '../widgets.js';
import { action, choice, notice } from './parts.js';
import { words } from './wording.js';

/** A serial device's columns, each with its latest value and the channel to record it as. */
export function columnsForm(
  bench: () => BenchInfo,
  editable: boolean,
  save: (request: ColumnsRequest) => Promise<void>,
) {
  const say = words();
  const [body, outcome] = [h('div', { class: 'stack' }), h('div')];
  let values: HTMLElement[] = [];
  let drawn = '';
  /** Choices that are not yet saved must survive a line that came garbled. */
  let touched = false;

  function draw({ source, columns }: AgentState, channels: readonly string[]): Child {
    const rows = columns.map(({ channel, unit }, i) => {
      const select = h(
        'select',
        { 'aria-label': say.channelOf(i + 1), disabled: !editable },
        choice('', say.skip),
        choice('time', say.time, channel),
        channels.map((name) => choice(name, `${label(name)} (${name})`, channel)),
      );
      const input = h('input', {
        'aria-label': say.unitOf(i + 1),
        value: unit,
        maxlength: 20,
        autocapitalize: 'none',
        disabled: !editable,
      });
      const hint = () =>
        input.setAttribute('placeholder', select.value === 'time' ? say.timeUnit : select.value && say.ownUnit);
      select.addEventListener('change', hint);
      hint();
      return { select, input };
    });
    values = columns.map(() => h('code'));
    const onsubmit = action(outcome, async () => {
      const given = rows.map(({ select, input }) => ({
        channel: select.value || null,
        unit: input.value.trim() || null,
      }));
      const used = given.flatMap(({ channel }) => channel ?? []);
      if (new Set(used).size < used.length) return notice('bad', say.twice);
      if (used.every((channel) => channel === 'time')) return notice('bad', say.noChannel);
      await save({ source, columns: given });
      touched = false;
      return notice('good', say.assigned);
    });
    const oninput = () => {
      touched = true;
      fill(outcome);
    };
    const cells = columns.map(({ name }, i) => [
      [i + 1, name && ` · ${name}`],
      values[i],
      rows[i].select,
      rows[i].input,
    ]);
    return h(
      'form',
      { class: 'stack setup-columns', onsubmit, oninput },
      table(say.columnHeadings, cells),
      editable && h('p', null, h('button', { class: 'primary' }, say.assign)),
    );
  }

  function update(agent: AgentState): void {
    const channels = bench().channels.flatMap(({ name, computed }) => (computed ? [] : name));
    const shape = JSON.stringify([channels, agent.columns.map(({ value: _, ...column }) => column)]);
    if (shape !== drawn && !touched) {
      drawn = shape;
      values = [];
      fill(body, agent.columns.length > 0 && draw(agent, channels));
    }
    if (values.length === agent.columns.length)
      for (const [i, cell] of values.entries()) setText(cell, agent.columns[i].value);
  }
  const redraw = () => {
    touched = false;
  };
  return { element: h('div', { class: 'stack' }, body, outcome), update, redraw };
}
