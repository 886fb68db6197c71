import type uPlot from 'uplot';
import type { PhaseKind, Reading } from '../../../../core/run/plot.js';
import { h } from '../dom.js';
import { wording } from '../preferences.js';

const words = wording({
  en: { phases: 'Phases', rest: 'Rest', 'speeding-up': 'Speeding up', steady: 'Steady', slowing: 'Slowing' },
  es: { phases: 'Fases', rest: 'Reposo', 'speeding-up': 'Aceleración', steady: 'Régimen', slowing: 'Deceleración' },
});

/** They differ in lightness, as on the certificate. */
const FILLS: Readonly<Record<PhaseKind, string>> = {
  rest: '#ffffff',
  'speeding-up': '#4f96bd',
  steady: '#c5ccd4',
  slowing: '#17375e',
};
const OUTLINE = '#44525f';
const [ABOVE_PX, HEIGHT_PX] = [4, 12];
/** The room that the strip takes between a plot and its time axis. */
export const STRIP_PX = ABOVE_PX + HEIGHT_PX;

/** A strip under the plot's frame, on its time axis. */
export function drawPhases(plot: uPlot, phases: Reading['phases']): void {
  const { ctx, bbox } = plot;
  const px = devicePixelRatio;
  const [top, height] = [bbox.top + bbox.height + ABOVE_PX * px, HEIGHT_PX * px];
  const x = (time: number) =>
    Math.round(Math.max(bbox.left, Math.min(bbox.left + bbox.width, plot.valToPos(time, 'x', true))));
  ctx.save();
  for (const { kind, from_s, to_s } of phases) {
    const [from, to] = [x(from_s), x(to_s)];
    if (to === from) continue;
    ctx.fillStyle = FILLS[kind];
    ctx.fillRect(from, top, to - from, height);
  }
  Object.assign(ctx, {
    strokeStyle: OUTLINE,
    fillStyle: OUTLINE,
    lineWidth: px,
    font: `${12 * px}px system-ui, sans-serif`,
    textAlign: 'right',
    textBaseline: 'middle',
  });
  ctx.setLineDash([]);
  ctx.strokeRect(bbox.left, top, bbox.width, height);
  ctx.fillText(words().phases, bbox.left - 5 * px, top + height / 2);
  ctx.restore();
}

export const phasesLegend = (): HTMLElement[] =>
  (Object.keys(FILLS) as PhaseKind[]).map((kind) => {
    const canvas = h('canvas', { width: 64, height: 32, 'aria-hidden': 'true' });
    const ctx = canvas.getContext('2d');
    if (ctx) {
      Object.assign(ctx, { fillStyle: FILLS[kind], strokeStyle: OUTLINE, lineWidth: 2 });
      ctx.fillRect(1, 5, 62, 22);
      ctx.strokeRect(1, 5, 62, 22);
    }
    return h('li', null, canvas, h('span', null, words()[kind]));
  });
