import { DEFAULT_DISPLAY, type DisplayOptions } from '../core/display.js';
import { textIn } from '../core/language.js';
import type { Plot } from '../core/plot.js';
import type { Result } from '../core/result.js';
import type { RunDetails } from '../core/run.js';
import { termLabel } from '../core/terms.js';
import { drawFindings, drawInstruments, drawMetrics, drawSetup, drawSummary } from './data-tables.js';
import { drawComparisons, drawConditions, drawRequirements } from './judgement-tables.js';
import { drawEnd, drawFurniture, drawTitle } from './layout/furniture.js';
import { type Paper, Sheet } from './layout/sheet.js';
import { drawFields, type Field } from './layout/table.js';
import type { Page } from './page.js';
import { drawPlot } from './plot.js';
import { drawVerdict } from './verdict.js';
import { WORDING } from './wording/index.js';

export interface Certificate {
  readonly result: Result;
  readonly plots: readonly Plot[];
  readonly details?: Partial<RunDetails>;
  /** Absent: every page says that the certificate is unnumbered. */
  readonly number?: string;
  /** Absent: now. With it, the same input gives the same bytes. */
  readonly issuedAt?: Date;
  readonly display?: DisplayOptions;
  readonly paper?: Paper;
  /** The software's name and version, where the samples came from, and their hash. */
  readonly provenance?: { readonly software?: string; readonly data?: string; readonly sha256?: string };
}

const utc = (date: Date) => `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;

const stated = (fields: readonly (readonly [string, string | undefined])[]) =>
  fields.filter((field): field is Field => field[1] !== undefined);

function drawTest({ sheet, result, words, display }: Page, { details = {} }: Certificate, issuedAt: Date): void {
  const { field } = words;
  const fields = stated([
    [field.specimen, details.specimen ?? words.notStated],
    [field.bench, textIn(result.bench.title, display.language)],
    [field.procedure, termLabel(result.procedure, display.language)],
    [field.campaign, details.campaign],
    [field.operator, details.operator ?? words.notStated],
    [field.testDate, result.started_at === null ? words.notStated : utc(new Date(result.started_at))],
    [field.issueDate, utc(issuedAt)],
  ]);
  drawFields(sheet, words.section.test, fields, 2);
}

function drawProvenance({ sheet, result, words }: Page, { number, provenance = {} }: Certificate): void {
  const { field } = words;
  const fields = stated([
    [field.number, number],
    [field.bench, result.bench.name],
    [field.input, result.simulated ? words.simulatedInput : words.input[result.input]],
    [field.data, provenance.data],
    [field.sha256, provenance.sha256],
    [field.software, provenance.software],
    [field.method, result.method],
  ]);
  drawFields(sheet, words.section.provenance, fields, 1);
}

/** The certificate of one run of any rig. `warnings` name each character that the font could not print. */
export async function renderCertificate(certificate: Certificate): Promise<{ pdf: Buffer; warnings: string[] }> {
  const { result, plots, details, display = DEFAULT_DISPLAY, paper = 'A4', issuedAt = new Date() } = certificate;
  const { language } = display;
  const words = WORDING[language];
  const number = certificate.number === undefined ? words.unnumbered : words.number(certificate.number);
  const sheet = Sheet.open({ title: `${words.title}, ${number}`, paper, language, createdAt: issuedAt });
  const page: Page = { sheet, result, display, words };

  drawTitle(sheet, words.title, `${textIn(result.bench.title, language)} · ${termLabel(result.procedure, language)}`);
  drawVerdict(page);
  drawTest(page, certificate, issuedAt);
  drawRequirements(page);
  drawSetup(page);
  drawConditions(page);
  drawComparisons(page);
  drawSummary(page);
  drawMetrics(page);
  for (const [index, plot] of plots.entries()) {
    drawPlot(sheet, plot, { figure: index + 1, display, heading: index === 0 ? words.section.plots : undefined });
  }
  drawInstruments(page);
  drawFindings(page);
  if (details?.notes) {
    sheet.heading(words.section.notes, 20);
    sheet.paragraph(details.notes);
  }
  drawProvenance(page, certificate);
  // Kept with the signatures, which would mean nothing on a page of their own.
  sheet.heading(words.section.statements, 180);
  for (const statement of words.statements) sheet.paragraph(statement);
  const signatures = [words.testedBy, words.authorisedBy].map((role) => ({ role, caption: words.signature }));
  drawEnd(sheet, signatures, words.end);

  const marks = result.simulated ? [words.simulated] : [];
  drawFurniture(sheet, { title: words.title, number, footer: words.footer, marks, pageLabel: words.page });
  return sheet.close();
}
