import type { ChannelsReply } from '../../api/review.js';
import { type Child, fill, h } from '../dom.js';
import { notice, outcomePlace, select } from '../history/parts.js';
import { label } from '../preferences.js';
import { card, field } from '../widgets.js';
import type { Cursors } from './cursors.js';
import type { Draft } from './draft.js';
import { exactTime } from './times.js';
import { words } from './wording.js';

function listOf(draft: Draft): Child {
  const say = words();
  const { events = [], exclude = [], window } = draft.marks;
  const item = (name: string, { from_s, to_s }: { from_s: number; to_s?: number }, onclick: () => void) => {
    const text = `${name}: ${exactTime(from_s)} s${to_s === undefined ? '' : ` – ${exactTime(to_s)} s`}`;
    const remove = h('button', { type: 'button', 'aria-label': `${say.remove}: ${text}`, onclick }, say.remove);
    return h('li', { class: 'row spread' }, h('span', null, text), draft.editable && remove);
  };
  const items = [
    ...events.map((mark) =>
      item(label(mark.kind) + (mark.to_s === undefined ? `, ${say.onset}` : ''), mark, () =>
        draft.mark({ events: events.filter((one) => one !== mark) }),
      ),
    ),
    ...exclude.map((mark) =>
      item(`${say.leftOut}, ${label(mark.channel)}`, mark, () =>
        draft.mark({ exclude: exclude.filter((one) => one !== mark) }),
      ),
    ),
    ...(window ? [item(say.judged, window, () => draft.mark({ window: undefined }))] : []),
  ];
  return items.length > 0 ? h('ul', { class: 'mark-list' }, items) : h('p', { class: 'muted' }, say.noMarks);
}

/** The marks, and new ones from the cursors. */
export function marksCard(draft: Draft, { curves }: ChannelsReply, cursors: Cursors): HTMLElement {
  const say = words();
  const [list, problem] = [h('div'), outcomePlace()];
  const choice = (name: string, among: readonly string[]) =>
    select(
      name,
      among.map((one) => [one, label(one)]),
      among[0],
    );
  const channel = choice(
    'channel',
    curves.flatMap(({ name, recorded }) => (recorded ? name : [])),
  );
  const kind = choice('kind', draft.markable);
  const button = (text: string, onclick: () => void) => h('button', { type: 'button', onclick }, text);
  const stretched = (use: (stretch: Cursors['stretch']) => void) => () =>
    cursors.at.a === cursors.at.b ? fill(problem, notice('warn', say.apart)) : use(cursors.stretch);
  const place = () => {
    const mark = { kind: draft.markable[kind.selectedIndex], from_s: cursors.at.a };
    draft.mark({ events: [...(draft.marks.events ?? []), mark] });
  };
  const group = (...children: Child[]) => h('div', { class: 'row controls' }, children);
  draft.watch(() => {
    fill(list, listOf(draft));
    fill(problem);
  });
  return card(
    say.marks,
    list,
    draft.editable && [
      group(
        field(say.channel, channel),
        button(
          say.exclude,
          stretched(({ from_s, to_s }) => draft.exclude(channel.value, from_s, to_s)),
        ),
        button(
          say.window,
          stretched((window) => draft.mark({ window })),
        ),
      ),
      draft.markable.length > 0 && group(field(say.kind, kind), button(say.place, place)),
    ],
    problem,
  );
}
