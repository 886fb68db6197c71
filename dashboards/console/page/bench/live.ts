import { isCommand } from '../../../../core/bench/channels.js';
import type { Plan } from '../../../../core/run/result.js';
import { groupBy } from '../../../../core/run/selection.js';
import type { BenchInfo, LiveSamples } from '../../api.js';
import { fill, h } from '../dom.js';
import type { Link } from './feed.js';
import { type Gauge, readout, shownUnit, stripChart } from './gauges.js';
import { limitsOn } from './limits.js';
import { clock, type LiveChannel, LiveChannels, REDRAW_MS } from './live-channels.js';
import { words } from './wording.js';

/** A bench's read-outs and plots. */
export function liveView(bench: BenchInfo, signal: AbortSignal) {
  const readouts = h('dl', { class: 'readouts', 'aria-label': words().readouts });
  const plots = h('section', { class: 'card strips', 'aria-label': words().plots });
  const channels = new LiveChannels(bench);
  let shown: LiveChannel[] = [];
  let gauges: Gauge[] = [];
  let plan: Plan | undefined;
  let built = new AbortController();

  /** Raw readings belong to the calibration screen. Speed and ΔP that the bench file does not ask for wait for data. */
  function isShown({ name, trace }: LiveChannel): boolean {
    if (bench.channels.some((channel) => channel.name === name)) return true;
    if (bench.channels.some((channel) => `${channel.name}_raw` === name)) return false;
    return trace.latest !== undefined || shown.some((channel) => channel.name === name);
  }

  function draw(): void {
    const now = clock();
    for (const gauge of gauges) gauge.draw(now, (channel) => channels.isLive(channel));
    plots.hidden = shown.every(({ trace }) => !trace.latest);
  }

  function build(): void {
    built.abort();
    built = new AbortController();
    shown = [...channels.all.values()].filter(isShown);
    const measured = shown.filter(({ name, role }) => !isCommand(role ?? name));
    const figures = [...measured, ...shown.filter((channel) => !measured.includes(channel))].map(readout);
    const strips = groupBy(measured, (channel) => shownUnit(channel).symbol).map((group) =>
      stripChart(
        group,
        group.flatMap((channel) => limitsOn(channel, bench, plan)),
        built.signal,
      ),
    );
    fill(
      readouts,
      figures.map(({ element }) => element),
    );
    readouts.classList.toggle('many', measured.length > 6);
    fill(
      plots,
      strips.map(({ element }) => element),
    );
    gauges = [...figures, ...strips];
    draw();
  }

  build();
  const timer = setInterval(draw, REDRAW_MS);
  signal.addEventListener('abort', () => {
    clearInterval(timer);
    built.abort();
  });
  return {
    readouts,
    plots,
    add(samples: LiveSamples): void {
      channels.add(samples);
      if ([...channels.all.values()].filter(isShown).length > shown.length) build();
    },
    update(link: Link): void {
      channels.link = link;
      draw();
    },
    /** Draws this plan's limits, or none. */
    limit(next?: Plan): void {
      plan = next;
      if (!signal.aborted) build();
    },
  };
}
