import type { Overlay } from '../../core/history/run-comparison.js';
import type { Plot } from '../../core/run/plot.js';
import type { EventKind } from '../../core/run/result.js';

/** A later event, such as the stop, gets a close view of this many quantities: the most telling come first. */
const CLOSE_VIEWS = 2;

function overlayOf(runs: readonly (readonly Plot[])[], like: Plot, kind: EventKind, whole: boolean): Overlay[] {
  const { name, unit } = like;
  const shown = runs.flatMap((plots, run) => {
    const plot = plots.find((each) => each.name === name && each.unit === unit);
    const event = plot?.events.find((each) => each.kind === kind);
    const curve = plot?.curves.find(({ role }) => role === 'measured');
    if (!plot || !event || !curve) return [];
    const [onset, length] = [event.start_s, event.end_s - event.start_s];
    const [from, to] = [plot.from_s - onset, plot.to_s - onset];
    return {
      from: whole ? from : Math.max(from, -0.5 * length),
      to: whole ? to : Math.min(to, 3 * length),
      curve: { run, time: curve.time.map((moment) => moment - onset), values: curve.values },
    };
  });
  if (shown.length < 2) return [];
  const [from_s, to_s] = [Math.min(...shown.map(({ from }) => from)), Math.max(...shown.map(({ to }) => to))];
  return to_s > from_s ? [{ name, unit, kind, from_s, to_s, curves: shown.map(({ curve }) => curve) }] : [];
}

/** Each run's plots, laid over one another from onset. A quantity that only one run has is left out. */
export function overlaysOf(runs: readonly (readonly Plot[])[]): Overlay[] {
  const quantities = [...new Map(runs.flat().map((plot) => [`${plot.name} ${plot.unit}`, plot])).values()];
  const events = runs.map((plots) => plots.at(0)?.events ?? []);
  const [opening, ...later] = [...new Set(events.flat().map(({ kind }) => kind))].filter(
    (kind) => events.filter((own) => own.some((event) => event.kind === kind)).length > 1,
  );
  if (!opening) return [];
  // A cycle begins with its start, and would give the same picture again.
  const beginsLater = (kind: EventKind) =>
    events.some(
      (own) =>
        own.some((event) => event.kind === kind) &&
        own.find((event) => event.kind === kind)?.start_s !== own[0].start_s,
    );
  return [
    ...quantities.flatMap((plot) => overlayOf(runs, plot, opening, true)),
    ...later
      .filter(beginsLater)
      .flatMap((kind) => quantities.flatMap((plot) => overlayOf(runs, plot, kind, false)).slice(0, CLOSE_VIEWS)),
  ];
}
