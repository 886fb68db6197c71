import type { SensorInfo, Zeroing } from '../../api/sensors.js';
import { fill, h } from '../dom.js';
import { display, label } from '../preferences.js';
import { card, table } from '../widgets.js';
import { type Desk, notice, size, worker } from './parts.js';
import { words } from './wording.js';

function stamp(done: { at: string; by: string | null } | undefined) {
  if (!done) return '–';
  const style = { dateStyle: 'medium', timeStyle: 'short', hourCycle: 'h23' } as const;
  return [new Date(done.at).toLocaleString(display().language, style), h('br'), h('small', null, done.by)];
}

export function zeroCard(desk: Desk) {
  const [list, { element: outcome, run }] = [h('div'), worker()];
  const ticked = new Set<string>();

  function zero(): void {
    const by = desk.by();
    if (!by) return;
    void run(words().averaging, async () => {
      if (ticked.size === 0) return notice('warn', words().tickOne);
      const { channels } = await desk.send<Zeroing>('zero', { channels: [...ticked], by, seconds: desk.seconds() });
      // The next press may come with these sensors under load.
      ticked.clear();
      for (const box of list.querySelectorAll('input')) box.checked = false;
      return channels.map(({ channel, tare, bench_unit, samples, large, taken_up }) => [
        notice('good', words().zeroed(label(channel), size(tare, bench_unit), samples)),
        large && notice('warn', words().large(label(channel))),
        !taken_up && notice('warn', words().notTakenUp(label(channel))),
      ]);
    });
  }

  function show(sensors: readonly SensorInfo[]): void {
    const rows = sensors.map(({ channel, zeroed, calibrated }) => {
      const onchange = (): unknown => (box.checked ? ticked.add(channel) : ticked.delete(channel));
      const box = h('input', { type: 'checkbox', checked: ticked.has(channel), onchange });
      return [
        h('label', { class: 'tick' }, box, label(channel)),
        ...desk.live(channel),
        stamp(zeroed),
        stamp(calibrated),
      ];
    });
    fill(list, table(words().zeroColumns, rows));
  }

  const button = h('button', { type: 'button', class: 'primary', onclick: zero }, words().zeroNow);
  return { element: card(words().zero, h('p', { class: 'muted' }, words().zeroHow), list, button, outcome), show };
}
