import { isCommand } from '../../../../core/bench/channels.js';
import { groupBy } from '../../../../core/run/selection.js';
import type { BenchInfo, LiveSamples } from '../../api.js';
import { fill, h } from '../dom.js';
import type { Link } from './feed.js';
import { type Gauge, type LiveChannel, readout, stripChart } from './gauges.js';
import { benchIn } from './health.js';
import { Trace } from './trace.js';
import { words } from './wording.js';

/** Figures that change faster than this cannot be read. */
const REDRAW_MS = 200;

const clock = () => performance.now() / 1000;

/** A bench's read-outs and plots. */
export function liveView(bench: BenchInfo, signal: AbortSignal) {
  const readouts = h('dl', { class: 'readouts', 'aria-label': words().readouts });
  const plots = h('section', { class: 'card strips', 'aria-label': words().plots });
  const channels = new Map(bench.channels.map((info) => [info.name, { ...info, trace: new Trace() }]));
  let link: Link = 'connecting';
  let gauges: Gauge[] = [];
  let built = new AbortController();

  /** Both must agree: the server knows of backlogs and clocks, and only the page knows what has reached it. */
  const isLive = ({ name, computed, trace }: LiveChannel) =>
    trace.isFresh(clock()) &&
    (computed?.inputs ?? [name]).every((input) =>
      (benchIn(link, bench.name)?.sources ?? []).some(
        ({ state, channels }) => state === 'live' && channels.includes(input),
      ),
    );

  function draw(): void {
    const now = clock();
    for (const gauge of gauges) gauge.draw(now, isLive);
    plots.hidden = [...channels.values()].every(({ trace }) => !trace.latest);
  }

  function build(): void {
    built.abort();
    built = new AbortController();
    const all = [...channels.values()];
    const measured = all.filter(({ name, role }) => !isCommand(role ?? name));
    const figures = [...measured, ...all.filter((channel) => !measured.includes(channel))].map(readout);
    const strips = groupBy(measured, ({ unit }) => unit).map((group) => stripChart(group, built.signal));
    fill(
      readouts,
      figures.map(({ element }) => element),
    );
    fill(
      plots,
      strips.map(({ element }) => element),
    );
    gauges = [...figures, ...strips];
    draw();
  }

  function add(samples: LiveSamples): void {
    const known = channels.size;
    if (samples.history) for (const channel of channels.values()) channel.trace = new Trace();
    for (const [name, { unit, ...curve }] of Object.entries(samples.channels)) {
      const channel = channels.get(name) ?? {
        name,
        unit,
        bench_unit: unit,
        role: null,
        range: null,
        trace: new Trace(),
      };
      channels.set(name, channel);
      const serverTime = typeof link === 'string' ? Date.now() : Date.parse(link.time);
      const age = samples.history ? Math.max(0, serverTime / 1000 - (curve.time.at(-1) ?? 0)) : 0;
      channel.trace.add(curve, clock() - age, samples.history);
    }
    if (channels.size > known) build();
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
    add,
    update(next: Link): void {
      link = next;
      draw();
    },
  };
}
