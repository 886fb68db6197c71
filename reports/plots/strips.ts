import type { PhaseKind, Plot, Reading } from '../../core/run/plot.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';
import { labelIn } from '../../core/wording/terms.js';
import { type Paint, paintBands } from '../layout/bands.js';
import type { LegendEntry } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { briefAmongWide, coarsened, joined, type Span, spansOf } from '../layout/spans.js';
import { COLOUR, SMALL } from '../layout/style.js';
import { WORDING } from '../wording/index.js';

/** White, hatched, light and dark, so that they differ in greyscale too. */
const PHASES: Readonly<Record<PhaseKind, Paint>> = {
  rest: { fill: COLOUR.paper },
  'speeding-up': { fill: '#3f86ad', hatch: { colour: COLOUR.paper, weight: 0.7, pitch: 3 } },
  steady: { fill: '#c5ccd4' },
  slowing: { fill: COLOUR.accent },
};
const KINDS = Object.keys(PHASES) as PhaseKind[];
/** A bar thinner than its strip, which no phase looks like. */
const ACTIVE = { fill: COLOUR.ink, height: 2.6 };
const STRIP = { height: 6.5, above: 2.5 };
/** In points. A step of the speed in a long recording is drawn at least this wide. */
const BRIEF_PHASE = 1.2;
const LABEL = { ...SMALL, size: 6.5 };

export const heightOfStrips = ({ reading }: Plot): number =>
  reading ? (1 + reading.commands.length) * (STRIP.above + STRIP.height) : 0;

function outline({ doc }: Sheet, { from, to }: Span, top: number): void {
  doc
    .rect(from, top, to - from, STRIP.height)
    .lineWidth(0.4)
    .stroke(COLOUR.muted);
}

function paintActive(sheet: Sheet, spans: readonly Span[], top: number): void {
  paintBands(sheet, spans, top + (STRIP.height - ACTIVE.height) / 2, ACTIVE.height, ACTIVE);
}

export function legendOfStrips(sheet: Sheet, { commands }: Reading, language: Language): LegendEntry[] {
  const words = WORDING[language].plot;
  const entry = (label: string, paint: (spans: Span[], top: number) => void): LegendEntry => ({
    label,
    sample(from, to, y) {
      paint([{ from, to }], y - STRIP.height / 2);
      outline(sheet, { from, to }, y - STRIP.height / 2);
    },
  });
  return [
    ...KINDS.map((kind) =>
      entry(words.phase[kind], (spans, top) => paintBands(sheet, spans, top, STRIP.height, PHASES[kind])),
    ),
    ...(commands.length > 0 ? [entry(words.active, (spans, top) => paintActive(sheet, spans, top))] : []),
  ];
}

interface Placing {
  /** The plot's frame, and its lower edge. */
  readonly across: Span;
  readonly below: number;
  place(time: number): number;
}

/** The phases, then each command, on the time axis of the plot above. */
export function drawStrips(sheet: Sheet, reading: Reading, { across, below, place }: Placing, display: DisplayOptions) {
  const strip = (row: number, label: string, paint: (top: number) => void) => {
    const top = below + STRIP.above + row * (STRIP.above + STRIP.height);
    paint(top);
    outline(sheet, across, top);
    const [text] = sheet.abridge(label, across.from - 4 - sheet.left, LABEL);
    sheet.write(text, across.from - 4, top - 0.6, LABEL, 'right');
  };
  const phases = coarsened(spansOf(reading.phases, place, across));
  strip(0, WORDING[display.language].plot.phases, (top) => {
    for (const kind of KINDS) {
      const own = phases.filter((phase) => phase.kind === kind);
      paintBands(sheet, own, top, STRIP.height, PHASES[kind]);
    }
    for (const brief of briefAmongWide(phases, BRIEF_PHASE)) {
      paintBands(sheet, [brief], top, STRIP.height, { fill: PHASES[brief.kind].fill });
    }
  });
  for (const [index, { name, active }] of reading.commands.entries()) {
    const spans = joined(spansOf(active, place, across));
    strip(index + 1, labelIn(name, display), (top) => paintActive(sheet, spans, top));
  }
}
