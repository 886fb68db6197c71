/** From and to, in seconds. */
export type Span = readonly [from: number, to: number];

/** Ten samples at 100 kHz. */
const NARROWEST_S = 1e-4;
/** A shorter drag is a click. */
const LEAST_DRAG_PX = 8;

/** The part of a time axis that is in view. It never leaves the whole. */
export class Zoom {
  span: Span;

  constructor(
    readonly whole: Span,
    private readonly changed: () => void,
  ) {
    this.span = whole;
  }

  get isWhole(): boolean {
    return this.span === this.whole;
  }

  show([from, to]: Span): void {
    const [first, last] = this.whole;
    const width = Math.max(to - from, NARROWEST_S);
    const start = Math.min(Math.max((from + to - width) / 2, first), last - width);
    this.span = width < (last - first) * (1 - 1e-9) ? [start, start + width] : this.whole;
    this.changed();
  }

  /** Multiplies the width, keeping still what is at `pivot`: 0 at the left edge and 1 at the right. */
  scale(factor: number, pivot = 0.5): void {
    const width = Math.max((this.span[1] - this.span[0]) * factor, NARROWEST_S);
    const from = this.timeAt(pivot) - pivot * width;
    this.show([from, from + width]);
  }

  /** By a share of the width in view. */
  move(share: number): void {
    this.show([this.timeAt(share), this.timeAt(1 + share)]);
  }

  timeAt(share: number): number {
    return this.span[0] + share * (this.span[1] - this.span[0]);
  }
}

export const STEPS = {
  in: (zoom: Zoom) => zoom.scale(0.5),
  out: (zoom: Zoom) => zoom.scale(2),
  earlier: (zoom: Zoom) => zoom.move(-0.25),
  later: (zoom: Zoom) => zoom.move(0.25),
  whole: (zoom: Zoom) => zoom.show(zoom.whole),
};

const KEYS: ReadonlyMap<string, keyof typeof STEPS> = new Map([
  ['+', 'in'],
  ['=', 'in'],
  ['-', 'out'],
  ['ArrowLeft', 'earlier'],
  ['ArrowRight', 'later'],
  ['0', 'whole'],
  ['Home', 'whole'],
]);

/** `step` moves the read-out by one sample. */
export function zoomByKeyboard(element: HTMLElement, zoom: Zoom, step: (by: number) => void): void {
  element.addEventListener('keydown', (event) => {
    const action = KEYS.get(event.key);
    // With these, the same keys zoom the page and go back.
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (event.shiftKey && event.key.startsWith('Arrow')) step(action === 'later' ? 1 : -1);
    else STEPS[action](zoom);
  });
}

const shareOf = (area: HTMLElement, { clientX }: MouseEvent): number => {
  const { left, width } = area.getBoundingClientRect();
  return (clientX - left) / width;
};

/** The wheel alone still scrolls the page. A trackpad's pinch arrives as Ctrl and the wheel. */
export function zoomByMouse(area: HTMLElement, zoom: Zoom): void {
  area.addEventListener('dblclick', () => STEPS.whole(zoom));
  const onWheel = (event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom.scale(2 ** Math.max(-1, Math.min(1, event.deltaY / 100)), shareOf(area, event));
  };
  area.addEventListener('wheel', onWheel, { passive: false });
}

export function zoomToSelection(area: HTMLElement, zoom: Zoom, { left, width }: { left: number; width: number }): void {
  const at = (x: number) => zoom.timeAt(x / area.clientWidth);
  if (width >= LEAST_DRAG_PX) zoom.show([at(left), at(left + width)]);
}

/** Each finger stays on the moment that it touched: one moves the view, and two also stretch it. */
export function zoomByTouch(area: HTMLElement, zoom: Zoom): void {
  const fingers = new Map<number, { share: number; time: number }>();
  const grip = () => {
    for (const finger of fingers.values()) finger.time = zoom.timeAt(finger.share);
  };
  area.addEventListener('pointerdown', (event) => {
    if (event.pointerType === 'mouse') return;
    fingers.set(event.pointerId, { share: shareOf(area, event), time: 0 });
    grip();
  });
  area.addEventListener('pointermove', (event) => {
    const moved = fingers.get(event.pointerId);
    if (!moved) return;
    moved.share = shareOf(area, event);
    const [a, b] = fingers.values();
    const width = b ? (b.time - a.time) / (b.share - a.share) : zoom.span[1] - zoom.span[0];
    if (width > 0 && Number.isFinite(width)) zoom.show([a.time - a.share * width, a.time + (1 - a.share) * width]);
  });
  for (const name of ['pointerup', 'pointercancel'] as const) {
    area.addEventListener(name, ({ pointerId }) => {
      fingers.delete(pointerId);
      grip();
    });
  }
}
