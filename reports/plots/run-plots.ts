import type { Plot } from '../../core/run/plot.js';
import { termLabel } from '../../core/wording/terms.js';
import { SMALL } from '../layout/style.js';
import { pairEvents } from '../marks/pairs.js';
import { type Page, seconds } from '../page.js';
import { readingOf, readsPhases } from '../wording/methods.js';
import type { CloseUp } from './close-up.js';
import { drawPlot } from './plot.js';

interface Figure {
  readonly plot: Plot;
  readonly closeUp?: CloseUp;
}

/** The measured speed around the deciding onset, where the plot names one. */
function closeUpOf(page: Page, plot: Plot): Figure[] {
  const { result, words, display } = page;
  if (!plot.reading?.closeUp) return [];
  const { from_s, to_s, event, kind, rule, onset_s } = plot.reading.closeUp;
  const name = termLabel(kind, display.language).toLowerCase();
  const automatic = pairEvents(result).find(({ marked }) => marked === event)?.automatic ?? null;
  const other_s = (automatic === null ? null : result.unmarked?.events[automatic].start_s) ?? onset_s;
  const showsOther = seconds(page, other_s) !== seconds(page, onset_s) && other_s >= from_s && other_s <= to_s;
  const curves = plot.curves.filter(({ role }) => role === 'measured');
  return [
    {
      plot: { ...plot, from_s, to_s, curves, peaks: [], levels: [] },
      closeUp: {
        caption: words.plot.closeUp(result.events.length > 1 ? words.plot.numbered(event + 1, name) : name),
        onset: { at_s: onset_s, label: `${seconds(page, onset_s)} · ${words.onset[rule]}` },
        automatic: showsOther ? { at_s: other_s, label: words.plot.automaticOnset(seconds(page, other_s)) } : undefined,
      },
    },
  ];
}

/** A run's plots, with the deciding onset after the speed, and how the recording was read. */
export function drawRunPlots(page: Page, plots: readonly Plot[]): void {
  const { sheet, result, words, display } = page;
  const figures = plots.flatMap((plot): Figure[] => [{ plot }, ...closeUpOf(page, plot)]);
  for (const [index, { plot, closeUp }] of figures.entries()) {
    const heading = index === 0 ? words.section.plots : undefined;
    drawPlot(sheet, plot, { figure: index + 1, display, heading, closeUp });
  }
  if (result.input !== 'recording') return;
  if (readsPhases(result)) {
    sheet.heading(words.section.reading, 40);
    for (const paragraph of readingOf(display.language)) sheet.paragraph(paragraph, SMALL);
  } else if (plots.length > 0) {
    sheet.paragraph(words.plot.olderMethod(result.method), SMALL);
  }
}
