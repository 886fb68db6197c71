import type { Panel, RowPanel } from '@grafana/grafana-foundation-sdk/dashboard';

export const COLUMNS = 24;

/** Left to right, and then down. The SDK starts a new line only once a panel has passed the edge. */
export function placeInRows(panels: readonly (Panel | RowPanel)[]): void {
  let [x, y, bottom] = [0, 0, 0];
  for (const { gridPos } of panels) {
    if (!gridPos) continue;
    if (x + gridPos.w > COLUMNS) [x, y] = [0, bottom];
    Object.assign(gridPos, { x, y });
    x += gridPos.w;
    bottom = Math.max(bottom, y + gridPos.h);
  }
}
