import type uPlot from 'uplot';
import type { ChannelsReply } from '../../api/review.js';
import { get } from '../client.js';
import { h } from '../dom.js';
import type { ChartSpec } from '../history/chart.js';
import { zoomingCharts } from '../history/charts.js';
import type { Canvas } from '../history/drawing.js';
import { queryOf, runPath, select } from '../history/parts.js';
import { eventPlaces, MOST_PLACES } from '../history/run-plots.js';
import { CURVE_COLOURS } from '../plot.js';
import { label } from '../preferences.js';
import { card } from '../widgets.js';
import { type Cursors, channelName, unitOfChannel } from './cursors.js';
import type { Draft } from './draft.js';
import { type Handle, Handles, selector } from './handles.js';
import { words } from './wording.js';

const HEIGHT = { first: 250, measured: 160, command: 125 };
/** More tabs than this would cover each other, so they appear as the view is zoomed in. */
const MOST_ONSETS = 20;

function handlesOf(draft: Draft, cursors: Cursors, from: number, to: number): Handle[] {
  const onsets = draft.preview.result.events.flatMap((event, i): Handle[] => {
    const time = draft.timesOf(i).from_s;
    if (time === null || time < from || time > to) return [];
    const drop = draft.canMove(event) ? (from_s: number) => draft.move(i, { from_s }) : undefined;
    return [{ key: `onset-${i + 1}`, sort: 'onset', text: String(i + 1), time, drop }];
  });
  const pair = (['a', 'b'] as const).map(
    (key): Handle => ({
      key,
      sort: 'cursor',
      text: key.toUpperCase(),
      time: cursors.at[key],
      drop: (time) => cursors.move({ [key]: time }),
    }),
  );
  return [...pair, ...(onsets.length > MOST_ONSETS ? [] : onsets)];
}

function drawReading(canvas: Canvas, draft: Draft, curve: ChannelsReply['curves'][number], captioned: boolean): void {
  const say = words();
  const { result, reading } = draft.preview;
  const [from, to] = canvas.span;
  const command = curve.command && reading?.commands.find(({ name }) => name === curve.name);
  const stretches = command
    ? command.active.map((one) => ({ ...one, text: '' }))
    : result.events.flatMap(({ kind, start_s, end_s, onset_rule }) => {
        const text = captioned ? `${label(kind)}: ${say.rules[onset_rule]}` : '';
        return start_s === null || end_s === null || curve.command ? [] : { from_s: start_s, to_s: end_s, text };
      });
  const seen = stretches.filter(({ from_s, to_s }) => to_s >= from && from_s <= to);
  if (seen.length <= MOST_PLACES) for (const { from_s, to_s, text } of seen) canvas.shade(from_s, to_s, text);

  const { exclude = [], window } = draft.marks;
  for (const { channel, from_s, to_s } of exclude) {
    if (curve.recorded && (channel === curve.name || channel === curve.role)) canvas.strike(from_s, to_s);
  }
  if (window && window.from_s > from) canvas.strike(from, window.from_s);
  if (window && window.to_s < to) canvas.strike(window.to_s, to);
}

/** Every channel, one under another, with the onsets and cursors to drag. */
export function channelsCard(draft: Draft, channels: ChannelsReply, cursors: Cursors, signal: AbortSignal) {
  const say = words();
  const plots: uPlot[] = [];
  const handles = new Handles((from, to) => handlesOf(draft, cursors, from, to));
  const mode = select(
    'mode',
    Object.entries(say.modes).filter(([name]) => draft.editable || name !== 'exclude'),
    'zoom',
  );
  mode.ariaLabel = say.dragging;

  const charts = channels.curves.map((curve, i): ChartSpec => {
    const pen = { colour: CURVE_COLOURS[curve.command ? 4 : 0] };
    const phased = i === 0 && draft.preview.reading !== null;
    return {
      title: channelName(curve),
      timeLabel: i === channels.curves.length - 1 ? say.time : '',
      unit: unitOfChannel(curve),
      height: i === 0 ? HEIGHT.first : curve.command ? HEIGHT.command : HEIGHT.measured,
      held: curve.held,
      traces: [{ label: '', pen, measured: true, curve }],
      marked: [],
      legend: null,
      get phases() {
        return phased ? (draft.preview.reading?.phases ?? []) : undefined;
      },
      draw: (canvas) => drawReading(canvas, draft, curve, i === 0),
      attach(plot) {
        const sheet = selector(plot, (a, b) =>
          mode.value === 'exclude' ? draft.exclude(curve.name, a, b) : cursors.move({ a, b }),
        );
        const offer = () => {
          sheet.hidden = mode.value === 'zoom' || (mode.value === 'exclude' && !curve.recorded);
        };
        mode.addEventListener('change', offer);
        offer();
        handles.add(plot);
        plots.push(plot);
      },
    };
  });
  const view = zoomingCharts(
    {
      charts,
      whole: [channels.from_s, channels.to_s],
      places: eventPlaces(draft.run.events),
      tools: mode,
      async fetch(window, wanted) {
        const { curves } = await get<ChannelsReply>(`${runPath(draft.run.name)}/channels${queryOf(window)}`, wanted);
        return curves.map((curve) => [curve]);
      },
    },
    signal,
  );
  draft.watch(() => {
    for (const plot of plots) plot.redraw(false);
  });
  cursors.watch(() => handles.placeAll());
  return card(say.channels, h('p', null, h('small', null, say.dragHelp)), view);
}
