import type { Unit } from '../../../../core/units.js';
import { formatExact } from '../../../../core/wording/display.js';
import type { ChannelsReply, CursorsReply, ReviewChannel } from '../../api/review.js';
import { get } from '../client.js';
import { fill, h, setText } from '../dom.js';
import { largestOf } from '../history/chart.js';
import { queryOf, runPath } from '../history/parts.js';
import { display, label, unitOf } from '../preferences.js';
import { card, errorNotice, field, table } from '../widgets.js';
import { exactTime, showTime, timeInput } from './times.js';
import { words } from './wording.js';

const DIGITS = 5;

export const channelName = ({ name, recorded }: ReviewChannel): string =>
  recorded ? label(name) : `${label(name)}, ${words().derived}`;

export const unitOfChannel = (curve: ChannelsReply['curves'][number]): Unit =>
  unitOf(curve.name, curve.unit, largestOf([curve]));

/** A and B. */
export class Cursors {
  private readonly listeners: (() => void)[] = [];

  constructor(public at: { readonly a: number; readonly b: number }) {}

  get stretch(): { from_s: number; to_s: number } {
    return { from_s: Math.min(this.at.a, this.at.b), to_s: Math.max(this.at.a, this.at.b) };
  }

  /** Calls it now, and after each move. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  move(to: Partial<Cursors['at']>): void {
    this.at = { ...this.at, ...to };
    for (const listener of this.listeners) listener();
  }
}

function rowOf(channel: CursorsReply['channels'][number], unit: Unit): string[] {
  const { a, b, between, command } = channel;
  const text = (si: number | undefined, shownIn = unit) =>
    si === undefined || !Number.isFinite(si) ? '–' : formatExact(si, shownIn, display().language, DIGITS);
  // A difference of temperatures has no offset.
  const relative = { ...unit, offset: 0 };
  const rise = a && b ? b.value - a.value : undefined;
  const slope = a && b && !command ? (b.value - a.value) / (b.at_s - a.at_s) : undefined;
  return [
    channelName(channel) + (unit.symbol && ` (${unit.symbol})`),
    text(a?.value),
    text(b?.value),
    text(rise, relative),
    text(slope, relative),
    ...(['min', 'max', 'mean'] as const).map((figure) => text(command ? undefined : between?.[figure])),
    String(between?.n ?? 0),
  ];
}

/** The values come from the server, since the plots may hold only a thinned curve. */
export function cursorsCard(run: string, { curves }: ChannelsReply, cursors: Cursors, signal: AbortSignal) {
  const say = words();
  const [a, b] = (['a', 'b'] as const).map((name) =>
    timeInput(say.cursor(name.toUpperCase()), (time) => cursors.move({ [name]: time })),
  );
  const [apart, values, units] = [h('strong', { class: 'apart' }), h('div'), curves.map(unitOfChannel)];
  let asking: AbortController | undefined;
  cursors.watch(async () => {
    const { at } = cursors;
    showTime(a, exactTime(at.a));
    showTime(b, exactTime(at.b));
    setText(apart, `B − A = ${exactTime(at.b - at.a)} s`);
    asking?.abort();
    asking = new AbortController();
    const wanted = AbortSignal.any([signal, asking.signal]);
    values.ariaBusy = 'true';
    const content = await get<CursorsReply>(`${runPath(run)}/cursors${queryOf(at)}`, wanted).then(
      ({ channels }) =>
        table(
          say.cursorHeadings,
          channels.map((one, i) => rowOf(one, units[i])),
        ),
      errorNotice,
    );
    if (wanted.aborted) return;
    fill(values, content);
    values.ariaBusy = null;
  });
  return card(
    say.cursors,
    h('div', { class: 'row controls' }, field(say.cursor('A'), a), field(say.cursor('B'), b), apart),
    values,
    h('p', null, h('small', null, say.cursorNote)),
  );
}
