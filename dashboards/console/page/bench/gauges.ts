import { isCommand } from '../../../../core/bench/channels.js';
import type { Limits } from '../../../../core/run/result.js';
import { findUnit, fromSi, type Unit } from '../../../../core/units.js';
import { formatLimits, formatNumber, withSymbol } from '../../../../core/wording/display.js';
import { directed } from '../../../../core/wording/terms.js';
import type { ChannelInfo } from '../../api.js';
import { h, setText } from '../dom.js';
import { CURVE_COLOURS, createPlot, joinCurves, plotNumber } from '../plot.js';
import { display, label, unitOf } from '../preferences.js';
import { ageText } from './health.js';
import { drawLevels } from './limits.js';
import type { LiveChannel } from './live-channels.js';
import { WINDOW_S } from './trace.js';
import { words } from './wording.js';

/** Something that shows channels, and is drawn again several times a second. */
export interface Gauge {
  readonly element: HTMLElement;
  draw(now: number, isLive: (channel: LiveChannel) => boolean): void;
}

/** So that curves differ by more than their colour. */
const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3]];

const labelOf = ({ name }: ChannelInfo) => label(name);

/** By the sensor's range and not its value, so that a read-out never changes unit while someone watches it. */
const usualUnit = ({ name, unit, range }: ChannelInfo): Unit =>
  unitOf(name, unit, Math.max(...(range ?? [1]).map(Math.abs)));

/** The one that the bench file declares, unless the reader chose US units. */
export const shownUnit = (channel: ChannelInfo): Unit =>
  (display().units === 'si' && findUnit(channel.bench_unit)) || usualUnit(channel);

/** Four figures of the sensor's range or, with none, of the value. */
function reading({ range }: ChannelInfo, si: number, unit: Unit): string {
  const size = Math.max(...(range ?? [si]).map((end) => Math.abs(fromSi(end, unit))), 1);
  return formatNumber(fromSi(si, unit), Math.max(0, 3 - Math.floor(Math.log10(size))), display().language);
}

/** The latest value, with its unit. */
export function liveText(channel: LiveChannel): string {
  const unit = shownUnit(channel);
  return withSymbol(reading(channel, channel.trace.latest?.value ?? Number.NaN, unit), unit);
}

/** A value that is not live leaves the large figures altogether: from across a room, a dimmed number is still a number. */
export function readout(channel: LiveChannel): Gauge {
  const command = isCommand(channel.role ?? channel.name);
  const unit = shownUnit(channel);
  const differs = (other?: Unit) => other && Math.abs(other.factor / unit.factor - 1) > 1e-9;
  const otherUnit = command ? undefined : [findUnit(channel.bench_unit), usualUnit(channel)].find(differs);
  const [value, symbol, remark] = [h('dd', { class: 'value' }), h('b'), h('span')];
  const element = h(
    'div',
    { class: command ? 'readout command' : 'readout', 'data-channel': channel.name },
    h('dt', { title: channel.computed?.formula }, labelOf(channel)),
    value,
    h('dd', { class: 'under' }, symbol, remark),
  );
  const isOn = (si: number) => (si === 0) === (channel.active === 'low');
  const text = (si: number) => (command ? (isOn(si) ? words().on : words().off) : reading(channel, si, unit));

  const draw: Gauge['draw'] = (now, isLive) => {
    const { latest } = channel.trace;
    const live = latest !== undefined && isLive(channel);
    element.dataset.state = live ? (command && isOn(latest.value) ? 'on' : 'live') : latest ? 'stale' : 'none';
    setText(value, live ? text(latest.value) : latest ? words().notLive : words().noData);
    setText(symbol, live ? unit.symbol : '');
    if (!live) {
      setText(remark, latest ? words().last(withSymbol(text(latest.value), unit), ageText(now - latest.heard)) : '');
      return;
    }
    // Noise about zero is no fault, so a value must be clearly beyond the range.
    const [low, high] = channel.range ?? [-Infinity, Infinity];
    const beyond = Math.max(low - latest.value, latest.value - high) > 0.02 * (high - low);
    const converted = otherUnit ? withSymbol(reading(channel, latest.value, otherUnit), otherUnit) : '';
    setText(remark, channel.computed ? words().computed : beyond ? words().outOfRange : converted);
  };
  return { element, draw };
}

/** Channels of one unit, over the last seconds, with their limits. */
export function stripChart(channels: readonly LiveChannel[], limits: readonly Limits[], signal: AbortSignal): Gauge {
  const unit = shownUnit(channels[0]);
  const levels = limits.flatMap(({ min, max }) => [min ?? [], max ?? []].flat()).map((si) => fromSi(si, unit));
  // An idle rig's noise must not fill the plot as if something were happening.
  const least = Math.max(...channels.map(({ range }) => (range ? (range[1] - range[0]) / 10 / unit.factor : 0)));
  const yRange = (min: number | null, max: number | null): [number, number] => {
    const [low, high] = [Math.min(min ?? 0, ...levels), Math.max(max ?? 0, ...levels)];
    const span = Math.max(high - low, least) || 1;
    return [(low + high) / 2 - 0.58 * span, (low + high) / 2 + 0.58 * span];
  };
  const { element: canvas, plot } = createPlot(
    {
      label: `${channels.map(labelOf).join(', ')}: ${words().plots}`,
      height: 140,
      series: [{}, ...channels.map((_, i) => ({ dash: DASHES[i % DASHES.length], points: { show: false } }))],
      scales: { x: { range: [-WINDOW_S, 0] }, y: { range: (_, min, max) => yRange(min, max) } },
      axes: [{ size: 26, values: (_, splits) => splits.map((s) => `${plotNumber(s)} s`) }, { space: 26 }],
      hooks: { draw: [(plot) => drawLevels(plot, levels)] },
      legend: { show: false },
      cursor: { show: false },
    },
    [[], ...channels.map(() => [])],
    signal,
  );
  const keys = channels.map((channel, i) => {
    const key = h('span', { class: `key dash-${i % DASHES.length}` }, labelOf(channel));
    key.style.setProperty('--curve', CURVE_COLOURS[i % CURVE_COLOURS.length]);
    return key;
  });
  const limitKeys = limits.map(({ metric, direction, min, max }) =>
    h(
      'span',
      { class: 'key limit' },
      label(directed(metric, direction)),
      ' ',
      formatLimits(min, max, unit, display().language),
    ),
  );
  const flag = h('span', { class: 'badge state stale' }, words().notLive);
  const element = h(
    'figure',
    { class: 'strip' },
    h('figcaption', null, h('b', null, unit.symbol), keys, limitKeys, flag),
    canvas,
  );

  const draw: Gauge['draw'] = (now, isLive) => {
    element.hidden = channels.every(({ trace }) => !trace.latest);
    if (element.hidden) return;
    element.classList.toggle(
      'old',
      channels.some((channel) => channel.trace.latest && !isLive(channel)),
    );
    const curves = channels.map(({ trace }): [number[], (number | null)[]] => {
      const [time, values] = trace.curve(now);
      return [time, values.map((si) => (si === null ? null : fromSi(si, unit)))];
    });
    plot.setData(joinCurves(curves));
  };
  return { element, draw };
}
