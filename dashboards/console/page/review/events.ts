import type { Event, Result, Statistics } from '../../../../core/run/result.js';
import { groupBy, outcomesOf } from '../../../../core/run/selection.js';
import { formatQuantity } from '../../../../core/wording/display.js';
import { measuredText } from '../../../../core/wording/verdict-text.js';
import { type Child, fill, h, setText } from '../dom.js';
import { select, unbroken } from '../history/parts.js';
import { display, label, unitOf } from '../preferences.js';
import { resultWords } from '../result-wording.js';
import { card, field, table, verdictBadge, verdictWord } from '../widgets.js';
import type { Draft } from './draft.js';
import { exactTime, showTime, timeInput, timeText } from './times.js';
import { words } from './wording.js';

const AT_ONCE = 10;

function nameOf({ events }: Result, index: number): string {
  const { kind, direction } = events[index];
  const way = direction && events.some((one) => one.direction === 'reverse') && resultWords().going[direction];
  return `${index + 1}. ${label(kind)}${way ? `, ${way}` : ''}`;
}

/** A summary names the kind and the direction only where another came first with the same metric. */
function statisticsOf({ summary }: Result, { kind, direction }: Event, metric: string): Statistics | undefined {
  const keys = [`${kind}.${direction}.${metric}`, `${kind}.${metric}`, `${direction}.${metric}`, metric];
  return keys.map((key) => summary[key]).find((found) => found !== undefined);
}

/** Of like events: a metric to a row and an event to a column. The statistics are over all such, shown or not. */
function metricsTable(result: Result, shown: readonly number[]): Child {
  const say = resultWords();
  const sample = result.events[shown[0]];
  const names = [...new Set(shown.flatMap((i) => Object.keys(result.events[i].metrics)))];
  const repeated = names.some((name) => (statisticsOf(result, sample, name)?.n ?? 0) > 1);
  const rows = names.map((metric) => {
    const all = result.events.flatMap(({ metrics }) => metrics[metric] ?? []);
    const largest = all.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
    const unit = unitOf(metric, all[0].unit, largest);
    const values = shown.map((event) => {
      const one = result.events[event].metrics[metric];
      return one ? measuredText({ result, display: display() }, { ...one, metric, event }, unit) : '';
    });
    const { n = 0, mean = 0, sd = null } = statisticsOf(result, sample, metric) ?? {};
    const figure = (value: number, offset: number) =>
      formatQuantity({ value, unit: all[0].unit }, display(), { ...unit, offset });
    const statistics =
      sd === null ? ['', '', ''] : [`${n}`, figure(mean, unit.offset), figure(Number(sd.toPrecision(2)), 0)];
    return [label(metric), ...[...(repeated ? statistics : []), ...values].map((text) => unbroken(text))];
  });
  const headings = shown.map((i) => nameOf(result, i));
  return rows.length > 0 && table([say.metric, ...(repeated ? ['n', say.mean, say.sd] : []), ...headings], rows);
}

/** A row keeps its fields from one result to the next, so that typing in them is not interrupted. */
function eventRow(draft: Draft, index: number) {
  const say = words();
  const [name, rule, outcome] = [h('span'), h('span'), h('span')];
  const onset = timeInput(say.onsetOf(index + 1), (from_s) => draft.move(index, { from_s }));
  const end = timeInput(say.endOf(index + 1), (to_s) => draft.move(index, { to_s }));
  const update = (result: Result, outcomes: ReturnType<typeof outcomesOf>) => {
    const [event, verdict] = [result.events[index], outcomes.get(index)];
    const { from_s, to_s } = draft.timesOf(index);
    setText(name, nameOf(result, index));
    setText(rule, say.rules[event.onset_rule]);
    fill(outcome, verdict && (result.verdict === 'invalid' ? verdictWord(verdict) : verdictBadge(verdict)));
    showTime(onset, from_s === null ? '–' : (event.onset_rule === 'mark' ? exactTime : timeText)(from_s));
    showTime(end, to_s === null ? '–' : timeText(to_s));
    onset.disabled = end.disabled = from_s === null || !draft.canMove(event);
  };
  return { cells: [name, onset, end, rule, outcome], update };
}

/** Numbered as on the certificate: from 1, in order of time, whatever their kind. */
export function eventsCard(draft: Draft): HTMLElement {
  const say = words();
  const [times, metrics] = [h('div'), h('div', { class: 'stack' })];
  let [first, count] = [0, -1];
  let rows: ReturnType<typeof eventRow>[] = [];
  let shown: number[] = [];

  function layOut(): void {
    count = draft.preview.result.events.length;
    if (first >= count) first = 0;
    shown = Array.from({ length: Math.min(AT_ONCE, count - first) }, (_, i) => first + i);
    rows = shown.map((index) => eventRow(draft, index));
    const starts = Array.from({ length: Math.ceil(count / AT_ONCE) }, (_, page) => page * AT_ONCE);
    const pages = starts.map((start) => [`${start}`, `${start + 1}–${Math.min(count, start + AT_ONCE)}`] as const);
    const pager = select('events', pages, `${first}`);
    pager.addEventListener('change', () => {
      first = Number(pager.value);
      layOut();
      update();
      times.querySelector('select')?.focus();
    });
    fill(
      times,
      count > AT_ONCE && h('div', { class: 'row' }, field(say.eventsShown, pager)),
      count === 0
        ? h('p', null, resultWords().noEvents)
        : table(
            say.eventHeadings,
            rows.map(({ cells }) => cells),
          ),
    );
  }

  function update(): void {
    const { result } = draft.preview;
    if (result.events.length !== count) layOut();
    const outcomes = outcomesOf(result.checks);
    for (const row of rows) row.update(result, outcomes);
    const alike = groupBy(shown, (i) => `${result.events[i].kind} ${result.events[i].direction}`);
    fill(
      metrics,
      alike.map((group) => metricsTable(result, group)),
    );
    metrics.ariaBusy = String(draft.state !== 'ready');
  }

  draft.watch(update);
  return card(say.events, times, metrics);
}
