import { isEndurance } from '../core/run/cycles.js';
import type { Plot } from '../core/run/plot.js';
import type { Result } from '../core/run/result.js';
import type { RunDetails } from '../core/run/run.js';
import { FEW_EVENTS } from '../core/run/selection.js';
import { DEFAULT_DISPLAY, withTerms } from '../core/wording/display.js';
import { textIn } from '../core/wording/language.js';
import { labelIn } from '../core/wording/terms.js';
import { ANNEXES, tableAnnexes, textAnnex } from './annexes.js';
import { utc } from './authorisation.js';
import type { DocumentOptions, Rendered } from './document.js';
import { endFrame, finishFrame, openFrame } from './frame.js';
import { SMALL } from './layout/style.js';
import { drawFields, stated } from './layout/table.js';
import { drawMarks } from './marks/tables.js';
import { markedNotices } from './marks/text.js';
import type { Frame } from './open-document.js';
import { type Page, provenanceOf } from './page.js';
import { drawPhotographs } from './photographs.js';
import { drawCharacteristics, drawCycleCharts, drawReadingsCharts } from './plots/metric-charts.js';
import { drawRunPlots } from './plots/run-plots.js';
import { importedText } from './provenance.js';
import { drawBudget } from './tables/budget.js';
import { drawFindings, drawInstruments, drawSetup } from './tables/data-tables.js';
import { drawComparisons, drawConditions, drawRequirements } from './tables/judgement-tables.js';
import { drawMetrics, drawSummary } from './tables/metric-tables.js';
import { drawWorkings } from './tables/workings.js';
import { drawVerdict } from './verdict.js';
import { WORDING } from './wording/index.js';
import { methodOf } from './wording/methods.js';

export interface Certificate extends DocumentOptions {
  readonly result: Result;
  readonly plots: readonly Plot[];
  readonly details?: Partial<RunDetails>;
}

export function drawTest({ sheet, result, words, display }: Page, frame: Frame, details: Partial<RunDetails>): void {
  const { field, detail, notStated } = words;
  const { laboratory, authorisedBy } = frame.options;
  const atAddress = laboratory?.address.length ? words.atLaboratory : notStated;
  // ISO/IEC 17025 (7.8.2.1) asks for the item, the customer, the place and the date, so their absence is shown.
  const fields = stated([
    [detail.specimen, details.specimen ?? (details.part_number || details.serial_number ? undefined : notStated)],
    [detail.part_number, details.part_number],
    [detail.serial_number, details.serial_number],
    [detail.item_condition, details.item_condition],
    [detail.customer, details.customer ?? notStated],
    [detail.campaign, details.campaign],
    [field.place, laboratory?.place ?? atAddress],
    [field.testDate, result.started_at === null ? notStated : utc(new Date(result.started_at))],
    [authorisedBy ? field.issueDate : field.draftDate, utc(frame.issuedAt)],
    [frame.words.testedBy, details.operator],
    [frame.words.authorisedBy, authorisedBy?.name ?? frame.words.notAuthorised],
  ]);
  drawFields(sheet, words.section.test, fields, 2);
  const imported = frame.options.provenance?.imported;
  const method = stated([
    [frame.words.field.origin, imported && importedText(imported, display.language)],
    [field.procedure, methodOf(result, display)],
    [field.cycles, isEndurance(result) ? `${result.cycles}` : undefined],
    [field.departures, details.departures || words.noDepartures],
  ]);
  drawFields(sheet, undefined, method, 1);
}

const MOST_PAGES = 15;

/** Tried in turn until the certificate fits. The last fills fewer than the most pages whatever the run holds. */
const ROOMS = [
  { rows: 120, lines: 100, figures: 24, photos: { most: 40, columns: 2 } },
  { rows: 70, lines: 20, figures: 12, photos: { most: 24, columns: 3 } },
  { rows: 30, lines: 10, figures: 8, photos: { most: 12, columns: 3 } },
  { rows: 16, lines: 6, figures: 4, photos: { most: 6, columns: 3 } },
  { rows: 6, lines: 3, figures: 2, photos: { most: 3, columns: 3 } },
];

function drawNotes({ sheet, words }: Page, { notes }: Partial<RunDetails>): void {
  if (!notes) return;
  sheet.heading(words.detail.notes, 20);
  sheet.paragraph(notes);
}

/** Undefined as soon as it has too many pages, unless there is no less room to try. */
function layOut(certificate: Certificate, room: (typeof ROOMS)[number]): Frame | undefined {
  const { result, plots, details = {} } = certificate;
  const display = withTerms(certificate.display ?? DEFAULT_DISPLAY, result);
  const words = WORDING[display.language];
  const subtitle = `${textIn(result.bench.title, display.language)} · ${labelIn(result.procedure, display)}`;
  const notices = markedNotices({ result, display });
  const opening = { title: words.title, subtitle, simulated: result.simulated, notices };
  const frame = openFrame({ ...certificate, display }, opening);
  const { sheet } = frame;
  sheet.room = { ...room, more: words.fewer.rows };
  let figure = 0;
  const page: Page = { sheet, result, display, words, figures: room.figures, nextFigure: () => ++figure };
  const overflows = () => sheet.pages > MOST_PAGES && room !== ROOMS.at(-1);

  const sections: ((page: Page) => void)[] = [
    () => drawVerdict(page, certificate.voided !== undefined || certificate.supersededBy !== undefined),
    () => drawTest(page, frame, details),
    drawRequirements,
    drawMarks,
    drawReadingsCharts,
    drawCycleCharts,
    () => drawCharacteristics(page, plots),
    drawConditions,
    drawSetup,
    drawComparisons,
    drawWorkings,
    drawSummary,
    drawMetrics,
    () => drawRunPlots(page, plots),
    drawBudget,
    drawInstruments,
    drawFindings,
    () => drawNotes(page, details),
    () => drawPhotographs(sheet, certificate.remarks ?? [], display.language, room.photos),
  ];
  for (const draw of sections) {
    draw(page);
    if (overflows()) return undefined;
  }
  const summarised =
    room.rows < ROOMS[0].rows || result.events.length > FEW_EVENTS || result.findings.length > room.rows;
  const ended = endFrame(frame, {
    provenance: provenanceOf(page),
    statements: words.statements,
    testedBy: details.operator ?? words.notStated,
    end: words.end,
    annexes() {
      if (sheet.shortened.size > 0) sheet.paragraph(words.fewer.text(ANNEXES.text), SMALL);
      return [
        ...(summarised ? tableAnnexes(result, display) : []),
        ...(sheet.shortened.size > 0 ? [textAnnex(sheet.shortened)] : []),
      ];
    },
  });
  return overflows() ? undefined : ended;
}

/** The certificate of one run of any rig, from a recording or a table of readings. */
export async function renderCertificate(certificate: Certificate): Promise<Rendered> {
  // Photographs give way before measurements do.
  const photos = certificate.remarks?.filter(({ photo }) => photo).length ?? 0;
  const smaller = photos > 0 ? ROOMS.slice(1, -1).map((room) => ({ ...ROOMS[0], photos: room.photos })) : [];
  const rooms = [ROOMS[0], ...smaller, ...ROOMS.slice(1)];
  for (let attempt = 0; ; attempt++) {
    const frame = layOut(certificate, rooms[attempt]);
    if (frame) return finishFrame(frame);
  }
}
