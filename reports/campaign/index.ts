import { DEFAULT_DISPLAY, withTerms } from '../../core/wording/display.js';
import type { DocumentOptions, Rendered } from '../document.js';
import { closeFrame, openFrame } from '../frame.js';
import { stated } from '../layout/table.js';
import { drawPhotographs } from '../photographs.js';
import { drawLog } from './log.js';
import { drawFindings, drawInstruments, drawNotes, drawRuns, drawWear } from './records.js';
import { drawRemarks } from './remarks.js';
import { type CampaignContent, minuteOf, type Report, rowsOf } from './report.js';
import { drawSettings } from './settings.js';
import { drawSetup } from './setup.js';
import { drawCampaignVerdict, drawLimits, drawParts, drawPlan, drawTest, listed } from './summary.js';
import { drawTraces } from './traces.js';
import { drawTrends } from './trends.js';
import { CAMPAIGN_WORDING } from './wording/index.js';

/** The brake-test report, or for any other campaign a plain one. It shows a campaign's Progress and its runs' Results, and decides nothing itself. */
export async function renderCampaignReport(content: CampaignContent, options: DocumentOptions): Promise<Rendered> {
  const { progress, stored, runs } = content;
  const words = CAMPAIGN_WORDING[progress.counts][(options.display ?? DEFAULT_DISPLAY).language];
  const { simulated } = progress;
  const frame = openFrame(options, { title: words.title, subtitle: words.subtitle(progress.name), simulated });
  const display = withTerms(frame.display, ...(progress.plan?.blocks ?? []), ...runs.map(({ result }) => result));
  const report: Report = { ...content, sheet: frame.sheet, display, words, rows: rowsOf(content) };

  drawCampaignVerdict(report, options.provenance);
  drawTest(report, frame.issuedAt, frame.options.laboratory);
  drawParts(report);
  drawPlan(report);
  drawLimits(report);
  drawSettings(report);
  drawSetup(report);
  drawLog(report);
  drawRemarks(report);
  drawTraces(report, drawTrends(report));
  drawNotes(report);
  drawWear(report);
  drawPhotographs(frame.sheet, options.remarks ?? [], display.language, { most: Infinity, columns: 2 });
  drawInstruments(report);
  drawFindings(report);
  drawRuns(report);

  const operators = runs.map(({ details }) => details.operator);
  const methods = runs.map(({ result }) => result.method);
  return closeFrame(frame, {
    provenance: stated([
      [words.field.planStored, stored ? `${minuteOf(stored.stored_at)} UTC` : undefined],
      [words.field.planHash, stored?.sha256],
      [words.field.method, listed(report, methods)],
    ]),
    statements: words.statements,
    testedBy: listed(report, operators) ?? words.notStated,
    end: words.end,
  });
}
