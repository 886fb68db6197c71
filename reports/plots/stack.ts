import type { Plot } from '../../core/run/plot.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { axis } from '../layout/axis.js';
import { drawAxes } from '../layout/chart.js';
import { layOutLegend } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL, STRONG } from '../layout/style.js';
import { WORDING } from '../wording/index.js';
import { drawContents, legendOf, panelOf, rangeWithZero, SIZE } from './plot.js';
import { drawStrips, heightOfStrips, legendOfStrips } from './strips.js';

const TITLE = { ...SMALL, bold: true, colour: COLOUR.ink };
/** Above each panel, for its title. */
const ABOVE = 12;

interface Placing {
  readonly figure: number;
  readonly display: DisplayOptions;
  readonly heading: string;
  /** Of each panel. */
  readonly height: number;
}

/** Several plots as one figure, whole on one page: a panel for each, over one time axis that spans them all. */
export function drawStack(sheet: Sheet, plots: readonly Plot[], { figure, display, heading, height }: Placing): void {
  const { language } = display;
  const words = WORDING[language].plot;
  const [left, right] = [sheet.left + SIZE.left, sheet.right];
  const [from_s, to_s] = [Math.min(...plots.map((one) => one.from_s)), Math.max(...plots.map((one) => one.to_s))];
  const panels = plots.map((plot) => panelOf({ ...plot, from_s, to_s }, right - left, display));
  const read = plots.find(({ reading }) => reading);
  const entries = panels.flatMap(({ plot, traces }) => legendOf(sheet, plot, traces, display, []));
  const legends = [
    [...new Map(entries.map((entry) => [entry.label, entry])).values()],
    ...(read?.reading ? [legendOfStrips(sheet, read.reading, language)] : []),
  ].map((all) => layOutLegend(sheet, all, sheet.left));
  const strips = read ? heightOfStrips(read) : 0;
  const body = SIZE.caption + panels.length * (ABOVE + height) + strips + SIZE.below;
  sheet.heading(
    heading,
    legends.reduce((sum, legend) => sum + legend.height, body),
  );

  const names = plots.map(({ name }) => labelIn(name, display));
  const [caption] = sheet.abridge(words.caption(figure, names.join(' · ')), sheet.width, STRONG);
  sheet.write(caption, sheet.left, sheet.y, STRONG);
  sheet.y += SIZE.caption;
  const x = axis([from_s, to_s], [left, right], 12, language);
  const unlabelled = { ...x, title: '', ticks: x.ticks.map(({ at }) => ({ at, label: '' })) };
  for (const [index, panel] of panels.entries()) {
    const isLast = index === panels.length - 1;
    const title = names[index] + (panel.unit.symbol && ` (${panel.unit.symbol})`);
    sheet.write(sheet.abridge(title, right - left, TITLE)[0], left, sheet.y + 2.5, TITLE);
    const [top, bottom] = [sheet.y + ABOVE, sheet.y + ABOVE + height];
    const y = axis(rangeWithZero(panel.least, panel.most), [bottom, top], Math.max(4, height / 16), language);
    const frame = { left, right, top, bottom, under: isLast ? strips : 0 };
    drawAxes(sheet, frame, isLast ? { ...x, title: words.time } : unlabelled, { ...y, title: '' });
    drawContents(sheet, panel, { frame, x, y, display });
    sheet.y = bottom;
  }
  if (read?.reading)
    drawStrips(sheet, read.reading, { across: { from: left, to: right }, below: sheet.y, place: x.place }, display);
  sheet.y += strips + SIZE.below;
  for (const legend of legends) {
    legend.draw(sheet.y);
    sheet.y += legend.height;
  }
}
