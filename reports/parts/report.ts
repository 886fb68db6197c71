import type { ListedPart, LongTest, MetricTrend, PlacedCheck, PlacedFinding } from '../../core/parts/long-test.js';
import { findingText, longTestReasons } from '../../core/parts/text.js';
import { findingCodeLabel } from '../../core/run/findings.js';
import type { RunDetails } from '../../core/run/run.js';
import type { Tally } from '../../core/run/selection.js';
import { clockText } from '../../core/time.js';
import { DEFAULT_DISPLAY, withTerms } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { drawTest } from '../certificate.js';
import type { DocumentOptions, Rendered } from '../document.js';
import { closeFrame, openFrame } from '../frame.js';
import { unbroken } from '../layout/sheet.js';
import { BODY, COLOUR, SMALL, STRONG } from '../layout/style.js';
import { type Cell, type Column, drawFields, drawTable } from '../layout/table.js';
import { ABSENT, type Page, provenanceOf, VERDICT_COLOUR } from '../page.js';
import { drawPhotographs } from '../photographs.js';
import { scaleOf } from '../plots/metric-charts.js';
import { drawPointCharts, type PointChart } from '../plots/point-chart.js';
import { drawInstruments, drawSetup } from '../tables/data-tables.js';
import { drawRequirements } from '../tables/judgement-tables.js';
import { drawSummary } from '../tables/metric-tables.js';
import { drawWorkings } from '../tables/workings.js';
import { drawVerdict } from '../verdict.js';
import { WORDING } from '../wording/index.js';
import { PARTS_WORDING } from './wording.js';

export interface LongTestContent {
  readonly test: LongTest;
  /** Of each part that can be read. */
  readonly details: readonly RunDetails[];
}

const MOST_FIGURES = 24;
const SAID = [
  'specimen',
  'part_number',
  'serial_number',
  'item_condition',
  'customer',
  'campaign',
  'operator',
  'departures',
  'notes',
] as const;

/** A part may have been amended by itself, and then both versions are given. */
function detailsOfAll(all: readonly RunDetails[]): Partial<RunDetails> {
  const said = SAID.map((name) => [name, [...new Set(all.flatMap((details) => details[name] ?? []))].join('; ')]);
  return Object.fromEntries(said.filter(([, text]) => text !== ''));
}

function drawWorstCycles(page: Page, { requirements, result }: LongTest): void {
  const own = PARTS_WORDING[page.display.language];
  const cycleOf = ({ event }: PlacedCheck) => {
    const { number, kind } = result.events[event ?? -1] ?? {};
    return kind === 'run' ? undefined : number;
  };
  const places: Column<PlacedCheck>[] = [
    { heading: page.words.column.cycle, width: 12, cell: (check) => `${cycleOf(check) ?? ABSENT}` },
    { heading: own.part, width: 9, cell: ({ part }) => `${part ?? ABSENT}` },
  ];
  drawRequirements(page, { tallies: requirements, places, note: own.worstNote });
}

function chartOf(page: Page, { key, metric, kind, direction, blocks }: MetricTrend): PointChart {
  const { result, words, display } = page;
  const events = result.events.flatMap((event, index) =>
    event.kind === kind && (!direction || event.direction === direction) && Object.hasOwn(event.metrics, metric)
      ? index
      : [],
  );
  const y = scaleOf(page, { metric, events });
  const size = blocks[0].count;
  return {
    caption: labelIn(directed(key, direction), display),
    label: size > 1 ? PARTS_WORDING[display.language].blocks(size) : words.column.measured,
    points: blocks.flatMap(({ first, count, min, max, uncertainty: uy, unmet }) =>
      (count > 1 ? [min, max] : [min]).map((value) => ({ x: first + (count - 1) / 2, y: value, uy, unmet })),
    ),
    x: { title: words.column.cycle, levels: [] },
    y,
  };
}

function drawTrends(page: Page, { trends, requirements, cycles }: LongTest): void {
  const judged = (trend: MetricTrend) => Number(requirements.some(({ item }) => item.metric === trend.metric));
  const shown = trends.filter(({ blocks }) => blocks.length > 1).sort((a, b) => judged(b) - judged(a));
  const charts = shown.map((trend) => () => chartOf(page, trend));
  drawPointCharts(page, page.words.section.cycles(cycles), charts);
}

function drawFindings({ sheet, words, display }: Page, test: LongTest): void {
  drawTable<Tally<PlacedFinding>>(sheet, {
    title: words.section.findings,
    rows: test.findings,
    columns: [
      { heading: words.column.code, width: 17, cell: ({ item }) => findingCodeLabel(item.code, display.language) },
      { heading: words.column.finding, width: 74, cell: (row) => findingText(test, row, display) },
      {
        heading: words.column.effect,
        width: 19,
        cell: ({ item: { effect } }) => ({ text: words.effect[effect], style: effect === 'reported' ? BODY : STRONG }),
      },
    ],
  });
}

function drawParts({ sheet, words, display }: Page, { parts }: LongTest): void {
  const own = PARTS_WORDING[display.language];
  const plain = (text: string): Cell => ({ text, style: { size: SMALL.size } });
  const outcomeOf = ({ outcome, voided }: ListedPart): Cell => ({
    text: outcome === null ? own.lost : words.verdict[outcome] + (voided === null ? '' : `, ${own.voided}`),
    style: {
      ...STRONG,
      size: SMALL.size,
      colour: outcome === null || voided !== null ? COLOUR.bad : VERDICT_COLOUR[outcome],
    },
  });
  drawTable<ListedPart>(sheet, {
    title: own.parts,
    rows: parts,
    dense: true,
    columns: [
      { heading: own.part, width: 6, cell: ({ number }) => plain(`${number}`) },
      { heading: own.run, width: 10, cell: ({ run }) => plain(run) },
      {
        heading: own.from,
        width: 10,
        align: 'right',
        cell: ({ from_s }) => plain(from_s === null ? ABSENT : clockText(from_s)),
      },
      { heading: own.cycles, width: 8, align: 'right', cell: ({ cycles }) => plain(`${cycles ?? ABSENT}`) },
      { heading: own.own, width: 17, cell: outcomeOf },
      {
        heading: own.manifest,
        width: 55,
        cell: ({ manifest_sha256 }) => ({ text: manifest_sha256, style: { ...SMALL, size: 6.2 } }),
      },
    ],
    notes: [own.partsNote],
  });
}

/** One report over all the parts of a long test. It decides nothing itself. */
export function renderLongTestReport(
  { test, details: all }: LongTestContent,
  options: DocumentOptions,
): Promise<Rendered> {
  const { result } = test;
  const display = withTerms(options.display ?? DEFAULT_DISPLAY, result);
  const [words, own] = [WORDING[display.language], PARTS_WORDING[display.language]];
  const subtitle = `${textIn(result.bench.title, display.language)} · ${labelIn(result.procedure, display)}`;
  const frame = openFrame({ ...options, display }, { title: own.title, subtitle, simulated: result.simulated });
  const { sheet } = frame;
  let figure = 0;
  const page: Page = { sheet, result, display, words, figures: MOST_FIGURES, nextFigure: () => ++figure };
  const details = detailsOfAll(all);

  drawVerdict(page, test.voided !== null, longTestReasons(test, display, unbroken));
  drawTest(page, frame, details);
  const extent = [
    [own.id, test.id],
    [own.parts, `${test.parts.length}`],
    [own.length, `${clockText(test.duration_s)} (h:min:s)`],
  ] as const;
  drawFields(sheet, undefined, extent, 1);
  drawWorstCycles(page, test);
  drawTrends(page, test);
  drawSummary(page);
  drawSetup(page);
  drawWorkings(page);
  drawInstruments(page);
  drawFindings(page, test);
  drawParts(page, test);
  if (details.notes) {
    sheet.heading(words.detail.notes, 20);
    sheet.paragraph(details.notes);
  }
  drawPhotographs(sheet, options.remarks ?? [], display.language, { most: Infinity, columns: 2 });
  return closeFrame(frame, {
    provenance: provenanceOf(page),
    statements: words.statements,
    testedBy: details.operator ?? words.notStated,
    end: own.end,
  });
}
