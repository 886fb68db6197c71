import { isCommand } from '../core/channels.js';
import { formatLimits, formatNumber, formatQuantity, roundToUncertainty } from '../core/display.js';
import { type Finding, findingMessage } from '../core/findings.js';
import type { Event, Instrument, Metric, Statistics } from '../core/result.js';
import { findTerm, termLabel } from '../core/terms.js';
import { BODY, SMALL, STRONG } from './layout/style.js';
import { type Cell, drawFields, drawTable, type Field } from './layout/table.js';
import { ABSENT, eventColumn, metricColumn, type Page, unitFor } from './page.js';

const seconds = ({ display }: Page, time: number) => `${formatNumber(time, 3, display.language)} s`;
const small = (text: string): Cell => ({ text, style: SMALL });

export function drawSetup({ sheet, result, words, display }: Page): void {
  const unused = Object.entries(result.settings).filter(([name]) => !Object.hasOwn(result.setup, name));
  const fields = [...Object.entries(result.setup), ...unused].map(
    ([name, value]): Field => [
      termLabel(name, display.language),
      typeof value === 'string' ? value : formatQuantity({ value, unit: findTerm(name)?.unit ?? '' }, display),
    ],
  );
  drawFields(sheet, words.section.setup, fields, 2);
}

function drawEvent(page: Page, { kind, start_s, end_s, onset_rule, metrics }: Event, index: number): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const rows = Object.entries(metrics).map(([metric, measured]) => {
    const unit = unitFor(page, measured.unit, measured.value);
    return {
      metric,
      measured,
      unit,
      ...roundToUncertainty(measured.value, measured.uncertainty, unit, display.language),
    };
  });
  const remark = ({ at_s, lower_bound }: Metric) =>
    [at_s !== undefined && words.at(seconds(page, at_s)), lower_bound && words.lowerBound].filter(Boolean).join('; ');
  const which = result.events.length > 1 ? `${column.event} ${index + 1}, ` : '';
  const title = `${words.section.metrics}: ${which}${termLabel(kind, display.language)}`;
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

export function drawMetrics(page: Page): void {
  const { sheet, result, words } = page;
  for (const [index, event] of result.events.entries()) drawEvent(page, event, index);
  if (result.events.length > 0) return;
  sheet.heading(words.section.metrics, 20);
  sheet.paragraph(words.noEvents);
}

/** Only for metrics that were measured more than once. */
export function drawSummary(page: Page): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const amount = (row: Statistics, value: number | null, isSpread = false) => {
    if (value === null) return ABSENT;
    const unit = unitFor(page, row.unit, row.mean);
    // A spread is a difference: 2 K of it is 2 °C, not −271 °C.
    return formatQuantity({ value, unit: row.unit }, display, isSpread ? { ...unit, offset: 0 } : unit);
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

export function drawInstruments(page: Page): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const name = ({ channel, sensor }: Instrument) =>
    termLabel(channel, display.language) + (sensor ? `\n${sensor}` : '');
  const range = ({ range, unit }: Instrument) =>
    range ? formatLimits(...range, unitFor(page, unit, ...range), display.language).replace(' – ', ' … ') : ABSENT;
  const accuracy = ({ channel, accuracy, project_default }: Instrument) =>
    accuracy === null ? (isCommand(channel) ? ABSENT : words.unknown) : accuracy + (project_default ? ' †' : '');
  const rate = ({ rate_hz }: Instrument) =>
    rate_hz === null ? ABSENT : formatQuantity({ value: rate_hz, unit: 'Hz' }, display);
  const calibration = ({ channel, calibration: found }: Instrument) => {
    if (found) return small(words.calibration(found.certificate, found.date, found.due));
    return isCommand(channel) ? ABSENT : small(words.noCalibration);
  };
  const anyDefault = result.instruments.some((sensor) => sensor.accuracy !== null && sensor.project_default);
  drawTable<Instrument>(sheet, {
    title: words.section.instruments,
    rows: result.instruments,
    columns: [
      { heading: column.channel, width: 19, cell: name },
      { heading: column.range, width: 21, cell: range },
      { heading: column.accuracy, width: 19, cell: accuracy },
      { heading: column.samples, width: 11, align: 'right', cell: ({ samples }) => `${samples}` },
      { heading: column.rate, width: 12, align: 'right', cell: rate },
      { heading: column.calibration, width: 26, cell: calibration },
    ],
    notes: anyDefault ? [`† ${words.projectDefault}`] : [],
  });
}

export function drawFindings(page: Page): void {
  const { sheet, result, words, display } = page;
  const effect = ({ effect }: Finding) => ({
    text: words.effect[effect],
    style: effect === 'reported' ? BODY : STRONG,
  });
  drawTable<Finding>(sheet, {
    title: words.section.findings,
    rows: result.findings,
    columns: [
      ...eventColumn(page),
      { heading: words.column.code, width: 15, cell: ({ code }) => code },
      { heading: words.column.finding, width: 66, cell: (finding) => findingMessage(finding, display) },
      { heading: words.column.effect, width: 19, cell: effect },
    ],
  });
  if (result.findings.length > 0) return;
  sheet.heading(words.section.findings, 20);
  sheet.paragraph(words.noFindings);
}
