import { expect, test } from 'vitest';
import { droppedOptions } from '../../grafana/field-options.js';
import { generate, panelsOf } from '../../support/grafana.js';

test('Grafana keeps every override and custom field option of every panel', async () => {
  const { boards } = await generate();
  const panels = Object.values(boards).flatMap(panelsOf);
  expect(panels.filter(({ fieldConfig }) => fieldConfig?.overrides.length > 0)).not.toEqual([]);
  expect(panels.flatMap((panel) => droppedOptions(panel).map((id) => `${panel.title}: ${id}`))).toEqual([]);
});

test("an option of one type of panel is not taken for another's", () => {
  const overrides = [{ properties: ['custom.hideFrom', 'custom.hideFrom.viz', 'unit', 'units'].map((id) => ({ id })) }];
  const defaults = { custom: { lineWidth: 1, tooltip: { field: 'a', colour: 'red' } } };
  const dropped = (type: string) => droppedOptions({ type, fieldConfig: { defaults, overrides } });
  expect(dropped('table')).toEqual(['custom.lineWidth', 'custom.tooltip.colour', 'custom.hideFrom', 'units']);
  expect(dropped('timeseries')).toEqual(['custom.tooltip', 'custom.hideFrom.viz', 'units']);
  expect(() => dropped('piechart')).toThrow(/list the options of the panel type "piechart"/);
});
