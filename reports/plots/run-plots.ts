import { type Cycle, isEndurance, tellingCycles } from '../../core/run/cycles.js';
import type { Plot } from '../../core/run/plot.js';
import { slice } from '../../core/run/recording.js';
import { labelIn } from '../../core/wording/terms.js';
import { SMALL } from '../layout/style.js';
import { pairEvents } from '../marks/pairs.js';
import { noteLeftOut, type Page, seconds } from '../page.js';
import { readingOf, readsPhases } from '../wording/methods.js';
import type { CloseUp } from './close-up.js';
import { drawPlot } from './plot.js';

interface Figure {
  readonly plot: Plot;
  readonly closeUp?: CloseUp;
  readonly cycles?: readonly string[];
}

/** The measured speed around the deciding onset, where the plot names one. */
function closeUpOf(page: Page, plot: Plot): Figure[] {
  const { result, words, display } = page;
  if (!plot.reading?.closeUp) return [];
  const { from_s, to_s, event, kind, rule, onset_s } = plot.reading.closeUp;
  const name = labelIn(kind, display).toLowerCase();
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

/** A plot's first, last and worst cycles, each from its own beginning. */
function overlayOf({ words }: Page, plot: Plot, cycles: readonly Cycle[]): Figure[] {
  const measured = plot.curves.find(({ role }) => role === 'measured');
  if (!measured || cycles.length === 0) return [];
  const curves = cycles.map(({ from_s, to_s }) => {
    const { time, values } = slice(measured, from_s, to_s);
    return { ...measured, time: time.map((moment) => moment - from_s), values };
  });
  const to_s = Math.max(...cycles.map((cycle) => cycle.to_s - cycle.from_s));
  const { name, unit, levels } = plot;
  const labelOf = ({ number, roles }: Cycle) =>
    `${words.column.cycle} ${number} (${roles.map((role) => words.plot.cycleRole[role]).join(', ')})`;
  return [
    { plot: { name, unit, levels, curves, from_s: 0, to_s, events: [], peaks: [] }, cycles: cycles.map(labelOf) },
  ];
}

function figuresOf(page: Page, plots: readonly Plot[]): Figure[] {
  const whole = (plot: Plot): Figure[] => [{ plot }, ...closeUpOf(page, plot)];
  // Where not all fit, those with a limit or a prediction come first.
  const ordered =
    plots.length < page.figures ? plots : plots.toSorted((a, b) => Number(!a.levels.length) - Number(!b.levels.length));
  if (!isEndurance(page.result)) return ordered.flatMap(whole);
  const cycles = tellingCycles(page.result);
  // So many cycles fill a plot of the whole run, and one such is enough to show a pause or a gap.
  return ordered.flatMap((plot, index) => [
    ...overlayOf(page, plot, cycles),
    ...(index === 0 ? whole({ ...plot, events: [], peaks: [] }) : []),
  ]);
}

/** A run's plots, with the deciding onset after the speed, and how the recording was read. */
export function drawRunPlots(page: Page, plots: readonly Plot[]): void {
  const { sheet, result, words, display } = page;
  const figures = figuresOf(page, plots);
  const windows = result.workings?.flatMap(({ of, name }) => (of === 'window' ? name : []));
  for (const [index, { plot, ...more }] of figures.slice(0, page.figures).entries()) {
    const heading = index === 0 ? words.section.plots : undefined;
    drawPlot(sheet, plot, { figure: page.nextFigure(), display, heading, windows, ...more });
  }
  noteLeftOut(page, figures.length, words.fewer.figures);
  if (result.input !== 'recording') return;
  if (readsPhases(result)) {
    const paragraphs = readingOf(result, display.language);
    if (paragraphs.length > 0) sheet.heading(words.section.reading, 40);
    for (const paragraph of paragraphs) sheet.paragraph(paragraph, SMALL);
  } else if (plots.length > 0) {
    sheet.paragraph(words.plot.olderMethod(result.method), SMALL);
  }
}
