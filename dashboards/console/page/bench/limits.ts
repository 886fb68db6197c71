import type uPlot from 'uplot';
import type { Limits, Plan } from '../../../../core/run/result.js';
import type { BenchInfo, ChannelInfo } from '../../api.js';

const COLOUR = '#b01e1e';

/** The plan's limits that are levels of a channel. One on a speed in reverse is a negative level. */
export function limitsOn(channel: ChannelInfo, bench: BenchInfo, plan: Plan | undefined): Limits[] {
  const plotted = bench.procedures.find(({ name }) => name === plan?.procedure)?.plotted ?? {};
  const names = [channel.name, channel.role];
  const negated = (level: number | null) => (level === null ? null : -level);
  return (plan?.requirements ?? [])
    .filter(({ metric, unit }) => names.includes(plotted[metric]) && unit === channel.unit)
    .map((limits) =>
      limits.metric === 'steady_speed' && limits.direction === 'reverse'
        ? { ...limits, min: negated(limits.max), max: negated(limits.min) }
        : limits,
    );
}

/** Dashed lines across a plot, at levels of its y axis. */
export function drawLevels(plot: uPlot, levels: readonly number[]): void {
  const { ctx, bbox } = plot;
  ctx.save();
  [ctx.strokeStyle, ctx.lineWidth] = [COLOUR, 1.5 * devicePixelRatio];
  ctx.setLineDash([6 * devicePixelRatio, 4 * devicePixelRatio]);
  ctx.beginPath();
  for (const y of levels.map((level) => plot.valToPos(level, 'y', true))) {
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
  }
  ctx.stroke();
  ctx.restore();
}
