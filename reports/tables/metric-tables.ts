import { isEndurance, worstEvent } from '../../core/run/cycles.js';
import type { Check, Event, Metric, Statistics } from '../../core/run/result.js';
import { FEW_EVENTS, groupBy } from '../../core/run/selection.js';
import {
  formatExact,
  formatNumber,
  formatQuantity,
  roundToUncertainty,
  withSymbol,
} from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { ANNEXES } from '../annexes.js';
import { SMALL } from '../layout/style.js';
import { type Column, drawTable, type Table } from '../layout/table.js';
import { ABSENT, metricColumn, noteLeftOut, type Page, seconds, small, unitOf } from '../page.js';

const METRICS_ACROSS = { recording: 5, readings: 6 };

/** Stands before an onset that a mark fixed, in a table of many. */
const MARKED = '‡';

/** Where all motion is forward, saying so tells nothing. */
const showsDirection = ({ result }: Page) => result.events.some(({ direction }) => direction === 'reverse');

/** A peak is also a lower bound while it is still rising. */
const isSaturated = ({ result }: Page, { channels }: Metric) =>
  result.findings.some(({ code, channel }) => code === 'clipped' && channel !== null && channels.includes(channel));

function drawEvent(page: Page, { kind, start_s, end_s, onset_rule, direction, metrics }: Event, index: number): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const rows = Object.entries(metrics).map(([metric, measured]) => {
    const unit = unitOf(page, metric, measured.unit, measured.value);
    return {
      metric,
      measured,
      unit,
      ...roundToUncertainty(measured.value, measured.uncertainty, unit, display.language),
    };
  });
  const remark = (metric: Metric) =>
    [
      metric.at_s !== undefined && words.at(seconds(page, metric.at_s)),
      metric.lower_bound && (isSaturated(page, metric) ? words.saturated : words.lowerBound),
    ]
      .filter(Boolean)
      .join('; ');
  const way = direction && showsDirection(page) ? ` (${words.direction[direction]})` : '';
  const which = result.events.length > 1 ? `${column.event} ${index + 1}, ` : '';
  const title = `${words.section.metrics}: ${which}${labelIn(kind, display)}${way}`;
  const span = start_s === null || end_s === null ? '' : `${words.span(seconds(page, start_s), seconds(page, end_s))} `;
  const note = span + words.onset[onset_rule];
  if (rows.length === 0) {
    sheet.heading(title, 20);
    sheet.paragraph(note, SMALL);
  }
  drawTable<(typeof rows)[number]>(sheet, {
    title,
    rows,
    columns: [
      metricColumn(page, 40),
      {
        heading: column.value,
        width: 13,
        align: 'right',
        cell: ({ measured, value }) => (measured.lower_bound ? `≥ ${value}` : value),
      },
      {
        heading: column.uncertainty,
        width: 13,
        align: 'right',
        cell: ({ measured, uncertainty }) => uncertainty ?? (measured.uncertainty === 0 ? '0' : small(words.unknown)),
      },
      { heading: column.unit, width: 11, cell: ({ unit }) => unit.symbol },
      { heading: column.remark, width: 23, cell: ({ measured }) => small(remark(measured)) },
    ],
    notes: [note],
  });
}

interface Numbered {
  readonly event: Event;
  readonly number: number;
}

function columnOf(page: Page, metric: string, rows: readonly Numbered[]): Column<Numbered> {
  const { display } = page;
  const { language } = display;
  const measured = rows.flatMap(({ event }) => event.metrics[metric] ?? []);
  const largest = measured.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const unit = unitOf(page, metric, measured[0].unit, largest);
  return {
    heading: labelIn(metric, display) + (unit.symbol && ` (${unit.symbol})`),
    width: 18,
    align: 'right',
    cell: ({ event }) => {
      const one: Metric | undefined = event.metrics[metric];
      if (!one) return ABSENT;
      const { value, uncertainty } = roundToUncertainty(one.value, one.uncertainty, unit, language);
      return `${one.lower_bound ? '≥ ' : ''}${value}${uncertainty === null ? '' : ` ± ${uncertainty}`}`;
    },
  };
}

/** All of them if there is room, or else the first, the last and the worst. */
function rowsShown({ sheet, result }: Page, all: readonly Numbered[], checks: readonly Check[]): readonly Numbered[] {
  if (all.length <= (isEndurance(result) ? FEW_EVENTS : sheet.room.rows)) return all;
  const worst = worstEvent(checks);
  return all.filter(({ number }, i) => i === 0 || i === all.length - 1 || number - 1 === worst);
}

/** Events of one kind, a row each, in as many tables as their metrics need. */
function seriesOf(page: Page, all: readonly Numbered[], checks: readonly Check[]): Table<Numbered>[] {
  const { result, words, display } = page;
  const rows = rowsShown(page, all, checks);
  const fewer = rows.length < all.length ? [words.fewer.events(all.length, ANNEXES.events)] : [];
  const names = [...new Set(rows.flatMap(({ event }) => Object.keys(event.metrics)))];
  const directed = showsDirection(page) && rows.some(({ event }) => event.direction);
  const count = Math.max(1, Math.ceil(names.length / (METRICS_ACROSS[result.input] - (directed ? 1 : 0))));
  const across = Math.ceil(names.length / count);
  const title = `${words.section.metrics}: ${labelIn(rows[0].event.kind, display)}`;
  const sign = ({ onset_rule }: Event) => (onset_rule === 'mark' ? `${MARKED}\u00a0` : '');
  const onsets = new Set(rows.map(({ event }) => sign(event) + words.onset[event.onset_rule]));
  const leading: Column<Numbered>[] = [{ heading: words.column.event, width: 10, cell: ({ number }) => `${number}` }];
  if (result.input === 'recording') {
    leading.push({
      heading: words.column.onset,
      width: 13,
      align: 'right',
      cell: ({ event }) =>
        event.start_s === null ? ABSENT : sign(event) + formatNumber(event.start_s, 3, display.language),
    });
  }
  if (directed) {
    leading.push({
      heading: words.column.direction,
      width: 13,
      cell: ({ event }) => (event.direction ? words.direction[event.direction] : ABSENT),
    });
  }
  return Array.from({ length: count }, (_, part) => {
    const metrics = names.slice(part * across, (part + 1) * across);
    return {
      title: count > 1 ? `${title} (${part + 1}/${count})` : title,
      rows,
      columns: [...leading, ...metrics.map((metric) => columnOf(page, metric, rows))],
      notes: part === count - 1 ? [[...onsets, ...fewer].join(' ')] : fewer,
    };
  });
}

/** Every metric of every event. */
export function drawMetrics(page: Page): void {
  const { sheet, result, words } = page;
  const { events } = result;
  if (events.length === 0) {
    sheet.heading(words.section.metrics, 20);
    sheet.paragraph(words.noEvents);
  } else if (events.length <= Math.min(page.figures, result.input === 'readings' ? 1 : FEW_EVENTS)) {
    for (const [index, event] of events.entries()) drawEvent(page, event, index);
  } else {
    const numbered = events.map((event, index) => ({ event, number: index + 1 }));
    const kindOf = ({ event }: Check) => (event === null ? '' : events[event].kind);
    const checks = new Map(groupBy(result.checks, kindOf).map((alike) => [kindOf(alike[0]), alike]));
    const tables = groupBy(numbered, ({ event }) => event.kind).flatMap((all) =>
      seriesOf(page, all, checks.get(all[0].event.kind) ?? []),
    );
    for (const table of tables.slice(0, page.figures)) drawTable(sheet, table);
    noteLeftOut(page, tables.length, words.fewer.tables);
  }
}

/** Only for metrics that were measured more than once. */
export function drawSummary(page: Page): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const amount = (row: Statistics & { metric: string }, value: number | null, isSpread = false) => {
    if (value === null) return ABSENT;
    const unit = unitOf(page, row.metric, row.unit, row.mean);
    // A spread is a difference: 2 K of it is 2 °C, not −271 °C.
    if (isSpread) return withSymbol(formatExact(value, { ...unit, offset: 0 }, display.language, 2), unit);
    return formatQuantity({ value, unit: row.unit }, display, unit);
  };
  drawTable<Statistics & { metric: string }>(sheet, {
    title: words.section.summary,
    rows: Object.entries(result.summary).flatMap(([metric, row]) => (row.n > 1 ? [{ ...row, metric }] : [])),
    columns: [
      metricColumn(page, 38),
      { heading: column.count, width: 6, align: 'right', cell: ({ n }) => `${n}` },
      { heading: column.mean, width: 18, align: 'right', cell: (row) => amount(row, row.mean) },
      { heading: column.sd, width: 19, align: 'right', cell: (row) => amount(row, row.sd, true) },
      { heading: column.repeatability, width: 19, align: 'right', cell: (row) => amount(row, row.repeatability, true) },
    ],
  });
}
