import type uPlot from 'uplot';
import { h, setText } from '../dom.js';

/** An upright line with a tab, which can be dragged along the time axis. */
export interface Handle {
  readonly key: string;
  readonly sort: 'onset' | 'cursor';
  readonly text: string;
  readonly time: number;
  /** Absent: it is fixed. */
  readonly drop?: (time: number) => void;
}

/** A shorter drag is a tap. */
const LEAST_DRAG_PX = 3;

/** Rounded to the power of ten just under a pixel: a hand gives no more digits than that. */
function timeAt({ over, scales }: uPlot, x: number): number {
  const [{ min = 0, max = 1 }, { width }] = [scales.x, over.getBoundingClientRect()];
  const decimals = Math.min(6, Math.max(0, Math.ceil(-Math.log10((max - min) / width))));
  return Number((min + Math.max(0, Math.min(1, x / width)) * (max - min)).toFixed(decimals));
}

interface Drag {
  /** Pixels from the plot's left edge. */
  moved(from: number, to: number): void;
  ended(from: number, to: number): void;
  cancelled(): void;
}

/** For a mouse, a finger or a pen. The plot's own zooming does not see it. */
function onDrag(element: HTMLElement, plot: uPlot, drag: Drag): void {
  let grip: { id: number; x: number } | undefined;
  const xOf = ({ clientX }: PointerEvent) => clientX - plot.over.getBoundingClientRect().left;
  element.addEventListener('mousedown', (event) => event.stopPropagation());
  element.addEventListener('pointerdown', (event) => {
    event.stopPropagation();
    if (event.button !== 0 || grip) return;
    grip = { id: event.pointerId, x: xOf(event) };
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener('pointermove', (event) => grip?.id === event.pointerId && drag.moved(grip.x, xOf(event)));
  for (const name of ['pointerup', 'pointercancel'] as const) {
    element.addEventListener(name, (event) => {
      if (grip?.id !== event.pointerId) return;
      const [from, to] = [grip.x, xOf(event)];
      grip = undefined;
      if (name === 'pointerup' && Math.abs(to - from) >= LEAST_DRAG_PX) drag.ended(from, to);
      else drag.cancelled();
    });
  }
}

/** The same handles on every plot. One that is dragged moves on them all. */
export class Handles {
  private readonly plots = new Map<uPlot, Map<string, HTMLElement>>();
  private dragged?: { key: string; time: number };

  constructor(private readonly within: (from: number, to: number) => readonly Handle[]) {}

  add(plot: uPlot): void {
    this.plots.set(plot, new Map());
    plot.hooks.draw?.push(() => this.place(plot));
  }

  placeAll(): void {
    for (const plot of this.plots.keys()) this.place(plot);
  }

  private inView({ scales: { x } }: uPlot): readonly Handle[] {
    const { min = 0, max = 0 } = x;
    return this.within(min, max).filter(({ time }) => time >= min && time <= max);
  }

  private place(plot: uPlot): void {
    const [elements, handles] = [this.plots.get(plot) ?? new Map<string, HTMLElement>(), this.inView(plot)];
    for (const [key, element] of elements) {
      if (handles.some((handle) => handle.key === key)) continue;
      element.remove();
      elements.delete(key);
    }
    for (const { key, sort, text, time, drop } of handles) {
      const element = elements.get(key) ?? this.create(plot, key);
      elements.set(key, element);
      element.className = `handle ${sort}${drop ? '' : ' fixed'}`;
      element.style.left = `${plot.valToPos(this.dragged?.key === key ? this.dragged.time : time, 'x')}px`;
      setText(element.children[0], text);
    }
  }

  private create(plot: uPlot, key: string): HTMLElement {
    // The same times can be typed in the tables, which is what a screen reader is offered.
    const element = h('div', { 'data-handle': key, 'aria-hidden': 'true' }, h('span'));
    const handle = () => this.inView(plot).find((one) => one.key === key);
    // By as much as the pointer moved, so that taking a tab by its edge doesn't shift it.
    const shifted = (by: number) => timeAt(plot, plot.valToPos(handle()?.time ?? 0, 'x') + by);
    const hold = (time?: number) => {
      this.dragged = time === undefined ? undefined : { key, time };
      this.placeAll();
    };
    onDrag(element, plot, {
      moved: (from, to) => hold(shifted(to - from)),
      ended(from, to) {
        handle()?.drop?.(shifted(to - from));
        hold();
      },
      cancelled: hold,
    });
    plot.over.append(element);
    return element;
  }
}

/** A sheet over a plot, on which a drag selects a stretch of time. */
export function selector(plot: uPlot, selected: (from: number, to: number) => void): HTMLElement {
  const band = h('div');
  const sheet = h('div', { class: 'selector' }, band);
  const show = (from = 0, to = 0) =>
    Object.assign(band.style, { left: `${Math.min(from, to)}px`, width: `${Math.abs(to - from)}px` });
  onDrag(sheet, plot, {
    moved: show,
    ended(from, to) {
      show();
      const [first, last] = [timeAt(plot, Math.min(from, to)), timeAt(plot, Math.max(from, to))];
      if (first < last) selected(first, last);
    },
    cancelled: show,
  });
  plot.over.append(sheet);
  return sheet;
}
