import { fromSi } from '../../core/units.js';
import { labelIn } from '../../core/wording/terms.js';
import { type Axis, axis } from '../layout/axis.js';
import { LIMIT, line } from '../layout/chart.js';
import { type LegendEntry, layOutLegend } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL, STRONG } from '../layout/style.js';
import { torqueMetric } from './log.js';
import {
  distinct,
  groupBy,
  isOfSnub,
  isValid,
  type Report,
  type Row,
  siUnitOf,
  tellingSeries,
  unitOf,
} from './report.js';

const SIZE = { caption: 14, frame: 69, blockNames: 11, left: 48, below: 15, after: 4, title: 11 };
/** So many trends fit on a page of any paper, and are read best one above another. */
const KEEP_TOGETHER = 6;
const MARKS = ['pass', 'fail', 'inconclusive', 'uncounted'] as const;
type Mark = (typeof MARKS)[number];

function markOf({ progress }: Report, row: Row): Mark {
  const counts = isValid(row) && (row.standing !== 'unplanned' || !progress.plan);
  return (counts && MARKS.find((mark) => mark === row.verdict)) || 'uncounted';
}

/** Each outcome has its own shape, so that a photocopy tells them apart. */
function drawMark({ doc }: Sheet, mark: Mark, x: number, y: number, r: number): void {
  const wide = r + 1;
  if (mark === 'pass') doc.circle(x, y, r).fill(COLOUR.accent);
  else if (mark === 'uncounted') doc.circle(x, y, r).lineWidth(0.6).fillAndStroke(COLOUR.paper, COLOUR.muted);
  else if (mark === 'inconclusive') {
    doc.polygon([x, y - wide], [x + wide, y + r], [x - wide, y + r]);
    doc.lineWidth(0.9).fillAndStroke(COLOUR.paper, COLOUR.doubt);
  } else {
    for (const side of [-wide, wide]) doc.moveTo(x - side, y - wide).lineTo(x + side, y + wide);
    doc.lineWidth(1.3).stroke(COLOUR.bad);
  }
}

const drawLimit = (sheet: Sheet, from: number, to: number, y: number) => line(sheet, [from, y], [to, y], LIMIT);

/** Each limit on a metric, over the neighbouring stops that share it. */
function limitSpans(rows: readonly Row[], name: string) {
  const spans: { value: number; from: number; to: number }[] = [];
  for (const row of rows) {
    const { number, checks, conditions } = row;
    const limits = [...checks, ...conditions].filter((one) => row.seriesOf(one) === name && !isOfSnub(row, one));
    for (const value of distinct(limits.flatMap(({ min, max }) => [min ?? undefined, max ?? undefined]))) {
      const open = spans.findLast((span) => span.value === value && span.to === number - 1);
      if (open) open.to = number;
      else spans.push({ value, from: number, to: number });
    }
  }
  return spans;
}

/** Shades every other block, and numbers each where there is room. */
function drawBlocks({ sheet, rows, words }: Report, x: Axis, top: number): void {
  const starts = rows.filter((row, index) => index === 0 || row.block !== rows[index - 1].block);
  for (const [index, { block, number }] of starts.entries()) {
    if (block === null) continue;
    const [from, to] = [number, starts.at(index + 1)?.number ?? rows.length + 1].map((stop) => x.place(stop - 0.5));
    if (block % 2 === 1) sheet.doc.rect(from, top, to - from, SIZE.frame).fill(COLOUR.wash);
    const fits = (text: string) => sheet.widthOf(text, SMALL) + 2 < to - from;
    const label = [`${words.column.block} ${block + 1}`, `${block + 1}`].find(fits);
    if (label) sheet.write(label, (from + to) / 2, top + 1.5, SMALL, 'centre');
  }
}

function drawTrend(report: Report, name: string, figure: number): void {
  const { sheet, rows, words, display } = report;
  const { language } = display;
  const points = rows.flatMap((row) => (row.metrics[name] ? { row, value: row.metrics[name].value } : []));
  const spans = limitSpans(rows, name);
  const values = [...points, ...spans].map(({ value }) => value);
  const unit = unitOf(report, siUnitOf(report, name), values, name);
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) => fromSi(value, unit));
  // At least a tenth of the level is in view, so that scatter doesn't look like a trend.
  const room = Math.max(high - low, 0.1 * Math.abs(high)) || 1;
  const middle = (low + high) / 2;

  const caption = words.figure(figure, labelIn(name, display) + (unit.symbol && ` (${unit.symbol})`));
  sheet.write(caption, sheet.left, sheet.y, STRONG);
  const [left, top] = [sheet.left + SIZE.left, sheet.y + SIZE.caption];
  const bottom = top + SIZE.frame;
  const x = axis([0.5, rows.length + 0.5], [left, sheet.right], Math.min(rows.length, 20), language);
  const numbered = x.ticks.filter(({ label }) => /^\d+$/.test(label));
  const y = axis([middle - 0.62 * room, middle + 0.58 * room], [bottom, top + SIZE.blockNames], 6, language);
  drawBlocks(report, x, top);
  for (const { at, label } of y.ticks) {
    sheet.rule(at, COLOUR.grid, 0.4, left - 2.5);
    sheet.write(label, left - 5, at - 4.3, SMALL, 'right');
  }
  for (const { at, label } of numbered) {
    sheet.doc
      .moveTo(at, bottom)
      .lineTo(at, bottom + 2.5)
      .lineWidth(0.5)
      .stroke(COLOUR.muted);
    sheet.write(label, at, bottom + 3.5, SMALL, 'centre');
  }
  sheet.doc
    .rect(left, top, sheet.right - left, SIZE.frame)
    .lineWidth(0.6)
    .stroke(COLOUR.muted);
  const heightOf = (value: number) => y.place(fromSi(value, unit));
  for (const { from, to, value } of spans) drawLimit(sheet, x.place(from - 0.5), x.place(to + 0.5), heightOf(value));
  for (const { row, value } of points) {
    drawMark(sheet, markOf(report, row), x.place(row.number), heightOf(value), rows.length > 50 ? 1.5 : 2.2);
  }
  sheet.y = bottom + SIZE.below + SIZE.after;
}

/** The telling metrics, and all that have a limit, against the number of the stop. Gives how many figures it drew. */
export function drawTrends(report: Report): number {
  const { sheet, rows, words } = report;
  const telling = ['mean_deceleration', 'braking_distance', torqueMetric(report), 'mean_brake_pressure'];
  const limited = rows.flatMap((row) =>
    row.checks.flatMap((check) => (isOfSnub(row, check) ? [] : row.seriesOf(check))),
  );
  const ofBrake = rows.some(({ event }) => event !== null) ? [...telling, 'peak_temperature'] : [];
  const own = groupBy(rows, ({ from }) => from.result.procedure).flatMap(tellingSeries);
  const names = distinct([...ofBrake, ...limited, ...own]).filter((name) => rows.some(({ metrics }) => metrics[name]));
  if (names.length === 0) return 0;
  const entries: LegendEntry[] = [
    ...MARKS.filter((mark) => rows.some((row) => markOf(report, row) === mark)).map(
      (mark): LegendEntry => ({
        label: mark === 'uncounted' ? words.notCounted : words.outcome[mark],
        sample: (_, to, y) => drawMark(sheet, mark, to - 4, y, 2.2),
      }),
    ),
    { label: words.column.limit, sample: (from, to, y) => drawLimit(sheet, from, to, y) },
  ];
  const legend = layOutLegend(sheet, entries, sheet.left + SIZE.left);
  const [each, foot] = [SIZE.caption + SIZE.frame + SIZE.below + SIZE.after, SIZE.title + legend.height];
  // The axis's name and the legend close every page of trends.
  const drawFoot = () => {
    sheet.write(words.column.stop, (sheet.left + SIZE.left + sheet.right) / 2, sheet.y - SIZE.after, SMALL, 'centre');
    legend.draw(sheet.y + SIZE.title - SIZE.after);
    sheet.y += foot;
  };
  sheet.heading(words.section.trends, Math.min(names.length, KEEP_TOGETHER) * each + foot);
  for (const [index, name] of names.entries()) {
    if (index > 0 && sheet.y + each + foot > sheet.bottom) {
      drawFoot();
      sheet.reserve(each + foot);
    }
    drawTrend(report, name, index + 1);
  }
  drawFoot();
  return names.length;
}
