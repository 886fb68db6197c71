// The field options that each of Grafana 13's panels registers, each with its default. Grafana silently drops any other.
// The panels are not on npm, so these lists stand in for their own (public/app/plugins/panel/*/module.tsx).

const none = (...ids: string[]) => Object.fromEntries(ids.map((id) => [id, undefined]));

export const STANDARD_OPTIONS = [
  ...['unit', 'min', 'max', 'fieldMinMax', 'decimals', 'displayName', 'color', 'noValue'],
  ...['links', 'actions', 'mappings', 'thresholds', 'filterable'],
];

const SHOWN = { tooltip: false, viz: false, legend: false };

/** By panel type. An override names these with `custom.` in front. */
export const CUSTOM_OPTIONS: Record<string, Record<string, unknown>> = {
  timeseries: {
    drawStyle: 'line',
    lineInterpolation: 'linear',
    lineWidth: 1,
    fillOpacity: 0,
    gradientMode: 'none',
    spanNulls: false,
    insertNulls: false,
    showPoints: 'auto',
    pointSize: 5,
    axisPlacement: 'auto',
    hideFrom: SHOWN,
    thresholdsStyle: { mode: 'off' },
    ...none('barAlignment', 'barWidthFactor', 'fillBelowTo', 'lineStyle', 'showValues', 'stacking', 'transform'),
    ...none('axisLabel', 'axisWidth', 'axisGridShow', 'axisColorMode', 'axisBorderShow', 'axisCenteredZero'),
    ...none('axisSoftMin', 'axisSoftMax', 'scaleDistribution'),
  },
  table: {
    align: 'auto',
    cellOptions: { type: 'auto' },
    inspect: false,
    ...none('minWidth', 'width', 'filterable', 'wrapText', 'wrapHeaderText', 'hideFrom.viz', 'footer.reducers'),
    ...none('tooltip.field', 'tooltip.placement', 'styleField'),
  },
  'state-timeline': {
    lineWidth: 0,
    fillOpacity: 70,
    spanNulls: false,
    insertNulls: false,
    hideFrom: SHOWN,
    ...none('axisPlacement', 'axisWidth'),
  },
  stat: {},
  bargauge: {},
  text: {},
};

interface Panel {
  type: string;
  fieldConfig?: { defaults?: { custom?: object }; overrides?: { properties: { id: string }[] }[] };
}

/** The ids of the overrides and the custom defaults that Grafana would drop from this panel. */
export function droppedOptions({ type, fieldConfig }: Panel): string[] {
  if (!CUSTOM_OPTIONS[type]) throw new Error(`list the options of the panel type "${type}" in field-options.ts`);
  const known = [...STANDARD_OPTIONS, ...Object.keys(CUSTOM_OPTIONS[type]).map((id) => `custom.${id}`)];
  const idsIn = (values: object, prefix: string): string[] =>
    Object.entries(values).flatMap(([key, value]) =>
      known.some((id) => id.startsWith(`${prefix}${key}.`)) ? idsIn(value, `${prefix}${key}.`) : [prefix + key],
    );
  const overridden = (fieldConfig?.overrides ?? []).flatMap(({ properties }) => properties.map(({ id }) => id));
  const used = new Set([...idsIn(fieldConfig?.defaults?.custom ?? {}, 'custom.'), ...overridden]);
  return [...used].filter((id) => !known.includes(id));
}
