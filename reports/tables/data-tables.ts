import { isCommand } from '../../core/bench/channels.js';
import { isEndurance } from '../../core/run/cycles.js';
import { type Finding, findingCodeLabel, findingMessage } from '../../core/run/findings.js';
import type { Instrument } from '../../core/run/result.js';
import { alone, tallyFindings } from '../../core/run/selection.js';
import { formatLimits, formatQuantity } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { ANNEXES } from '../annexes.js';
import { accuracyText, setupText } from '../as-written.js';
import { BODY, STRONG } from '../layout/style.js';
import { drawFields, drawTable, type Field } from '../layout/table.js';
import { ABSENT, eventColumn, type Page, small, unitOf } from '../page.js';
import { drawAdjustments } from './adjustments.js';

export function drawSetup({ sheet, result, words, display }: Page): void {
  const unused = Object.entries(result.settings).filter(([name]) => !Object.hasOwn(result.setup, name));
  const fields = [...Object.entries(result.setup), ...unused].map(
    ([name, value]): Field => [labelIn(name, display), setupText(name, value, display)],
  );
  drawFields(sheet, words.section.setup, fields, 2, 32);
}

export function drawInstruments(page: Page): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const name = ({ channel, sensor }: Instrument) => labelIn(channel, display) + (sensor ? `\n${sensor}` : '');
  const range = ({ channel, range, unit }: Instrument) =>
    range
      ? formatLimits(...range, unitOf(page, channel, unit, ...range), display.language).replace(' – ', ' … ')
      : ABSENT;
  const accuracy = ({ channel, accuracy, project_default }: Instrument) =>
    accuracy === null
      ? isCommand(channel)
        ? ABSENT
        : words.unknown
      : accuracyText(accuracy, display) + (project_default ? '\u00a0†' : '');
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
      { heading: column.channel, width: 23, cell: name },
      { heading: column.range, width: 21, cell: range },
      { heading: column.accuracy, width: 23, cell: accuracy },
      { heading: column.samples, width: 11, align: 'right', cell: ({ samples }) => `${samples}` },
      { heading: column.rate, width: 12, align: 'right', cell: rate },
      { heading: column.calibration, width: 22, cell: calibration },
    ],
    notes: anyDefault ? [`† ${words.projectDefault}`] : [],
  });
  drawAdjustments(page);
}

export function drawFindings(page: Page): void {
  const { sheet, result, words, display } = page;
  const effect = ({ effect }: Finding) => ({
    text: words.effect[effect],
    style: effect === 'reported' ? BODY : STRONG,
  });
  const tallied = result.findings.length > sheet.room.rows || isEndurance(result);
  const rows = (tallied ? tallyFindings(result.findings) : result.findings.map(alone)).map(({ item, count }) => ({
    ...item,
    count,
  }));
  const message = (row: (typeof rows)[number]) =>
    findingMessage(row, display) + (row.count > 1 ? ` ${words.tally.alike(row.count)}` : '');
  drawTable<(typeof rows)[number]>(sheet, {
    title: words.section.findings,
    rows,
    notes: rows.length < result.findings.length ? [words.fewer.findings(result.findings.length, ANNEXES.findings)] : [],
    columns: [
      ...eventColumn(page),
      { heading: words.column.code, width: 17, cell: ({ code }) => findingCodeLabel(code, display.language) },
      { heading: words.column.finding, width: 66, cell: message },
      { heading: words.column.effect, width: 19, cell: effect },
    ],
  });
  if (result.findings.length > 0) return;
  sheet.heading(words.section.findings, 20);
  sheet.paragraph(words.noFindings);
}
