import { isCommand } from '../../core/bench/channels.js';
import type { CampaignNote } from '../../core/history/campaign.js';
import { findingMessage } from '../../core/run/findings.js';
import { displayUnit, formatExact, withSymbol } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { accuracyText } from '../as-written.js';
import { drawTable } from '../layout/table.js';
import { ABSENT } from '../page.js';
import { distinct, groupBy, isOfWindow, minuteOf, PLAIN, type Report, small, stopList } from './report.js';

type Heading = readonly [text: string, width: number, align?: 'right'];

/** A table of small print, or a line that says there is nothing to put in it. */
function drawRecord({ sheet, words }: Report, title: string, headings: readonly Heading[], rows: string[][]): void {
  if (rows.length === 0) {
    sheet.heading(title, 16);
    sheet.paragraph(words.none, PLAIN);
  }
  drawTable<string[]>(sheet, {
    title,
    rows,
    dense: true,
    columns: headings.map(([heading, width, align], i) => ({ heading, width, align, cell: (row) => small(row[i]) })),
  });
}

const placeOf = ({ words }: Report, { after_run }: CampaignNote) =>
  after_run ? words.after(after_run) : words.beforeRuns;

/** The campaign's notes and its runs' own, in order of time. */
export function drawNotes(report: Report): void {
  const { words, notes, runs } = report;
  const { column } = words;
  const rows = [
    ...notes.flatMap((note) =>
      note.text ? [[note.at, placeOf(report, note), note.operator ?? ABSENT, note.text]] : [],
    ),
    ...runs.flatMap(({ at, id, details: { operator = ABSENT, notes: own, departures } }) =>
      [departures && words.departure(departures), own].flatMap((text) => (text ? [[at, id, operator, text]] : [])),
    ),
  ]
    .sort(([a], [b]) => Date.parse(a) - Date.parse(b))
    .map(([at, ...rest]) => [minuteOf(at), ...rest]);
  const headings: Heading[] = [
    [column.date, 76],
    [column.run, 74],
    [column.operator, 77],
    [column.note, 260],
  ];
  drawRecord(report, words.section.notes, headings, rows);
}

export function drawWear(report: Report): void {
  const { words, notes, display } = report;
  const { column } = words;
  const all = notes.flatMap((note) => note.wear.map((wear) => ({ ...wear, note })));
  if (all.length === 0 && report.progress.counts === 'runs') return;
  const rows = groupBy(all, ({ what }) => what).flatMap((series) => {
    const [first] = series;
    const unit = displayUnit(first.unit, first.value, display.units);
    // A difference has no offset: 10 K more is 18 °F more.
    const step = { ...unit, offset: 0 };
    const shown = (value: number, inUnit = unit) => withSymbol(formatExact(value, inUnit, display.language, 5), unit);
    return series.map(({ what, value, note }, index) => {
      const change = Number((value - first.value).toPrecision(10));
      const signed = `${change < 0 ? '−' : change > 0 ? '+' : ''}${shown(Math.abs(change), step)}`;
      const when = [minuteOf(note.at), placeOf(report, note), note.operator ?? ABSENT];
      return [what, ...when, shown(value), index === 0 ? ABSENT : signed];
    });
  });
  const headings: Heading[] = [
    [column.where, 110],
    [column.date, 76],
    [column.run, 74],
    [column.operator, 77],
    [column.value, 70, 'right'],
    [column.change, 80, 'right'],
  ];
  drawRecord(report, words.section.wear, headings, rows);
}

/** A sensor that was changed or calibrated again during the campaign has a row for each state. */
export function drawInstruments(report: Report): void {
  const { words, display } = report;
  const { column } = words;
  const used = report.rows.flatMap((row) =>
    row.from.result.instruments.filter(({ channel }) => !isCommand(channel)).map((sensor) => ({ ...sensor, row })),
  );
  const rows = groupBy(used, (one) => [one.channel, one.sensor, one.accuracy, one.calibration]).map((group) => {
    const [{ channel, sensor, accuracy, project_default, calibration: found }] = group;
    return [
      distinct([labelIn(channel, display), sensor ?? undefined]).join(', '),
      accuracy === null
        ? words.unknown
        : accuracyText(accuracy, display) + (project_default ? ` (${words.projectDefault})` : ''),
      found ? words.calibration(found.certificate, found.date, found.due) : words.noCalibration,
      stopList(
        report,
        group.map(({ row }) => row),
      ),
    ];
  });
  const headings: Heading[] = [
    [column.channel, 115],
    [column.accuracy, 192],
    [column.calibration, 120],
    [column.stops, 60],
  ];
  drawRecord(report, words.section.instruments, headings, rows);
}

/** One row for each kind, however many stops share it. The attached results hold every one. */
export function drawFindings(report: Report): void {
  const { words, display } = report;
  const all = report.rows.flatMap((row) =>
    row.from.result.findings
      .filter(({ event }) => event === null || row.event === null || event === row.event || isOfWindow(row, { event }))
      .map((finding) => ({ finding, row })),
  );
  const rows = groupBy(all, ({ finding }) => [finding.reason, finding.channel, finding.details.term]).map((group) => {
    const differ = distinct(group.map(({ finding }) => finding.message)).length > 1;
    const message = findingMessage(group[0].finding, display) + (differ ? ` ${words.alike(group.length)}` : '');
    return [stopList(report, distinct(group.map(({ row }) => row))), message];
  });
  drawRecord(
    report,
    words.section.findings,
    [
      [words.column.stops, 80],
      [words.column.finding, 407],
    ],
    rows,
  );
}

/** What ties each stop to the archive. */
export function drawRuns(report: Report): void {
  const { column, section } = report.words;
  const rows = groupBy(report.rows, ({ run }) => run).map((stops) => {
    const { id, revision, parts, at, manifest_sha256 } = stops[0].from;
    // Each part's manifest fixes the part before it, so the last stands for the whole test.
    const name = parts ? `${id}\n${parts.at(-1)}.${revision}` : `${id}.${revision}`;
    return [stopList(report, stops), name, minuteOf(at), manifest_sha256];
  });
  const headings: Heading[] = [
    [column.stops, 48],
    [column.run, 50],
    [column.date, 77],
    [column.hash, 312],
  ];
  drawRecord(report, section.runs, headings, rows);
}
