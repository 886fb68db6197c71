import type { Plot } from '../core/run/plot.js';
import type { Result } from '../core/run/result.js';
import type { RunDetails } from '../core/run/run.js';
import { DEFAULT_DISPLAY } from '../core/wording/display.js';
import { textIn } from '../core/wording/language.js';
import { termLabel } from '../core/wording/terms.js';
import { utc } from './authorisation.js';
import type { DocumentOptions, Rendered } from './document.js';
import { closeFrame, openFrame } from './frame.js';
import { drawFields, stated } from './layout/table.js';
import { drawMarks } from './marks/tables.js';
import { markedNotices } from './marks/text.js';
import type { Frame } from './open-document.js';
import type { Page } from './page.js';
import { drawReadingsCharts } from './plots/readings-chart.js';
import { drawRunPlots } from './plots/run-plots.js';
import { importedText } from './provenance.js';
import { drawBudget } from './tables/budget.js';
import { drawFindings, drawInstruments, drawSetup } from './tables/data-tables.js';
import { drawComparisons, drawConditions, drawRequirements } from './tables/judgement-tables.js';
import { drawMetrics, drawSummary } from './tables/metric-tables.js';
import { drawVerdict } from './verdict.js';
import { WORDING } from './wording/index.js';
import { methodOf } from './wording/methods.js';

export interface Certificate extends DocumentOptions {
  readonly result: Result;
  readonly plots: readonly Plot[];
  readonly details?: Partial<RunDetails>;
}

function drawTest({ sheet, result, words, display }: Page, frame: Frame, details: Partial<RunDetails>): void {
  const { field, detail, notStated } = words;
  const { laboratory, authorisedBy } = frame.options;
  const atAddress = laboratory?.address.length ? words.atLaboratory : notStated;
  const fields = stated([
    [detail.specimen, details.specimen ?? notStated],
    [detail.part_number, details.part_number ?? notStated],
    [detail.serial_number, details.serial_number ?? notStated],
    [detail.item_condition, details.item_condition ?? notStated],
    [detail.customer, details.customer ?? notStated],
    [detail.campaign, details.campaign],
    [field.place, laboratory?.place ?? atAddress],
    [field.testDate, result.started_at === null ? notStated : utc(new Date(result.started_at))],
    [authorisedBy ? field.issueDate : field.draftDate, utc(frame.issuedAt)],
    [frame.words.testedBy, details.operator ?? notStated],
    [frame.words.authorisedBy, authorisedBy?.name ?? frame.words.notAuthorised],
  ]);
  drawFields(sheet, words.section.test, fields, 2);
  const imported = frame.options.provenance?.imported;
  const method = stated([
    [frame.words.field.origin, imported && importedText(imported, display.language)],
    [field.procedure, methodOf(result, display.language)],
    [field.departures, details.departures || words.noDepartures],
  ]);
  drawFields(sheet, undefined, method, 1);
}

/** The certificate of one run of any rig, from a recording or a table of readings. */
export async function renderCertificate(certificate: Certificate): Promise<Rendered> {
  const { result, plots, details = {}, display = DEFAULT_DISPLAY } = certificate;
  const { language } = display;
  const words = WORDING[language];
  const subtitle = `${textIn(result.bench.title, language)} · ${termLabel(result.procedure, language)}`;
  const notices = markedNotices({ result, display });
  const frame = openFrame(certificate, { title: words.title, subtitle, simulated: result.simulated, notices });
  const { sheet } = frame;
  const page: Page = { sheet, result, display, words };

  drawVerdict(page, certificate.voided !== undefined || certificate.supersededBy !== undefined);
  drawTest(page, frame, details);
  drawRequirements(page);
  drawMarks(page);
  if (result.input === 'readings') drawReadingsCharts(page);
  drawConditions(page);
  drawSetup(page);
  drawComparisons(page);
  drawSummary(page);
  drawMetrics(page);
  drawRunPlots(page, plots);
  drawBudget(page);
  drawInstruments(page);
  drawFindings(page);
  if (details.notes) {
    sheet.heading(words.detail.notes, 20);
    sheet.paragraph(details.notes);
  }
  return closeFrame(frame, {
    provenance: [
      [words.field.bench, result.bench.name],
      [words.field.input, result.simulated ? words.simulatedInput : words.input[result.input]],
      [words.field.method, result.method],
    ],
    statements: words.statements,
    testedBy: details.operator ?? words.notStated,
    end: words.end,
  });
}
