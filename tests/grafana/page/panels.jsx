// Stands in for the thin layer of Grafana's panels that is not on npm. All but the state timeline draw with @grafana/ui.
import * as data from '@grafana/data';
import * as ui from '@grafana/ui';
import { TableNG } from '@grafana/ui/unstable';
import { CUSTOM_OPTIONS, STANDARD_OPTIONS } from '../field-options.ts';
import { Empty, StateTimeline } from './timeline.jsx';

/** Regions and lines of the annotations, under the series. */
function addAnnotations(config, frames, theme) {
  config.addHook('drawClear', (plot) => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    for (const { time, timeEnd, color } of frames.flatMap((frame) => new data.DataFrameView(frame).toArray())) {
      const [from, to] = [time, timeEnd ?? time].map((at) => plot.valToPos(at, 'x', true));
      const colour = theme.visualization.getColorByName(color ?? ui.DEFAULT_ANNOTATION_COLOR);
      Object.assign(ctx, { fillStyle: data.colorManipulator.alpha(colour, 0.1), strokeStyle: colour, lineWidth: 2 });
      ctx.setLineDash([5, 5]);
      ctx.fillRect(from, bbox.top, to - from, bbox.height);
      ctx.strokeRect(from, bbox.top - 5, to - from, bbox.height + 10);
    }
    ctx.restore();
  });
}

function TimeSeries({ data: { series, annotations = [] }, options, fieldConfig, ...props }) {
  const theme = ui.useTheme2();
  const frames = series.filter(({ length, fields }) => length > 0 && fields.some(({ type }) => type === 'number'));
  if (frames.length === 0) return <Empty fieldConfig={fieldConfig} />;
  const legend = { showLegend: true, displayMode: 'list', placement: 'bottom', calcs: [], ...options.legend };
  const marked = new WeakSet();
  return (
    <ui.TimeSeries
      key={props.renderCounter + annotations.map(({ length }) => length).join()}
      {...props}
      frames={frames}
      legend={legend}
      options={options}
    >
      {(config) => {
        if (!marked.has(config)) addAnnotations(config, annotations, theme);
        marked.add(config);
        return null;
      }}
    </ui.TimeSeries>
  );
}

function Table({ data: { series }, options, fieldConfig, width, height }) {
  if (!series[0]?.fields.length) return <Empty fieldConfig={fieldConfig} />;
  data.cacheFieldDisplayNames(series);
  return (
    <ui.Stack direction="column" gap={0}>
      <div style={{ width, height: height - (series.length > 1 ? 40 : 0) }}>
        <TableNG
          data={series[0]}
          width={width}
          height={height}
          noHeader={options.showHeader === false}
          noValue={fieldConfig.defaults.noValue}
          sortBy={options.sortBy}
          cellHeight={options.cellHeight ?? 'sm'}
          maxRowHeight={options.maxRowHeight}
          frozenColumns={options.frozenColumns?.left}
          enablePagination={options.enablePagination}
        />
      </div>
      {series.length > 1 && (
        <ui.Select options={[]} placeholder={`The first of ${series.length} tables`} onChange={() => {}} />
      )}
    </ui.Stack>
  );
}

/** A tile for each value that the panel's options reduce its data to. */
function Values({ data: { series }, options, fieldConfig, replaceVariables, timeZone, width, height, ...repeater }) {
  const theme = ui.useTheme2();
  const reduceOptions = { values: false, calcs: ['lastNotNull'], ...options.reduceOptions };
  const sparkline = (options.graphMode ?? 'area') !== 'none';
  const asked = { data: series, fieldConfig, reduceOptions, replaceVariables, theme, sparkline, timeZone };
  return (
    <ui.VizRepeater
      {...repeater}
      {...{ width, height, source: series, orientation: options.orientation ?? 'auto' }}
      getValues={() => data.getFieldDisplayValues(asked)}
      getAlignmentFactors={data.getDisplayValueAlignmentFactors}
    />
  );
}

function Stat(props) {
  const { options, fieldConfig, title, timeRange } = props;
  const theme = ui.useTheme2();
  const { textMode = 'auto', colorMode = 'value', graphMode = 'area', justifyMode = 'auto', text } = options;
  const named = textMode === 'auto' && (fieldConfig.defaults.displayName || !title);
  const tile = ({ value: { display, sparkline }, width, height, count, alignmentFactors }) => (
    <ui.BigValue
      {...{ width, height, count, alignmentFactors, theme, colorMode, graphMode, justifyMode, text }}
      value={display}
      sparkline={sparkline && { ...sparkline, timeRange }}
      textMode={named ? 'value_and_name' : textMode}
      disableWideLayout={options.wideLayout === false}
    />
  );
  return <Values {...props} itemSpacing={3} autoGrid renderValue={tile} />;
}

function BarGauge(props) {
  const { options, fieldConfig } = props;
  const theme = ui.useTheme2();
  const { displayMode = 'gradient', showUnfilled = true, valueMode = 'color', namePlacement = 'auto', text } = options;
  const tile = ({ value: { display, field, view, colIndex }, width, height, count, orientation, alignmentFactors }) => (
    <ui.BarGauge
      {...{ width, height, orientation, field, theme, text, displayMode, showUnfilled, namePlacement }}
      value={count === 1 && !fieldConfig.defaults.displayName ? { ...display, title: undefined } : display}
      display={view?.getFieldDisplayProcessor(colIndex)}
      valueDisplayMode={valueMode}
      alignmentFactors={count > 1 ? alignmentFactors : undefined}
      itemSpacing={displayMode === 'lcd' ? 2 : 10}
    />
  );
  const { minVizWidth = 8, minVizHeight = 16, maxVizHeight = 300 } = options.sizing === 'manual' ? options : {};
  return <Values {...props} {...{ minVizWidth, minVizHeight, maxVizHeight }} itemSpacing={10} renderValue={tile} />;
}

function Text({ options: { content = '', mode = 'markdown' }, replaceVariables }) {
  const text = replaceVariables(content, {}, 'html');
  const html = mode === 'html' ? data.textUtil.sanitizeTextPanelContent(text) : data.renderTextPanelMarkdown(text);
  return (
    <div
      className="markdown-html"
      style={{ height: '100%', overflow: 'auto' }}
      dangerouslySetInnerHTML={{ __html: html }}
    />
  );
}

const option = (id, more) => ({
  ...{ id, path: id, name: id, editor: () => null, override: () => null },
  ...{ process: data.identityOverrideProcessor, shouldApply: () => true, ...more },
});

const ofNumbers = { shouldApply: ({ type }) => type === 'number' };
const STEPS = [
  { value: -Infinity, color: 'green' },
  { value: 80, color: 'red' },
];
const STANDARD = {
  min: ofNumbers,
  max: ofNumbers,
  decimals: ofNumbers,
  fieldMinMax: ofNumbers,
  displayName: { process: data.displayNameOverrideProcessor, settings: { expandTemplateVars: true } },
  mappings: { defaultValue: [] },
  thresholds: { defaultValue: { mode: 'absolute', steps: STEPS } },
  color: { settings: { byValueSupport: true } },
};
data.standardFieldConfigEditorRegistry.setInit(() => STANDARD_OPTIONS.map((id) => option(id, STANDARD[id])));

const PANELS = {
  timeseries: TimeSeries,
  table: Table,
  stat: Stat,
  bargauge: BarGauge,
  text: Text,
  'state-timeline': StateTimeline,
};
const COLOURS = { timeseries: 'palette-classic', 'state-timeline': 'continuous-GrYlRd' };

function pluginOf(id) {
  const plugin = new data.PanelPlugin(PANELS[id]).useFieldConfig({
    standardOptions: { color: { defaultValue: { mode: COLOURS[id] ?? 'thresholds' } } },
    useCustomConfig(builder) {
      for (const [path, defaultValue] of Object.entries(CUSTOM_OPTIONS[id]))
        builder.addCustomEditor(option(path, { defaultValue }));
    },
  });
  plugin.meta = { id, name: id, info: { version: '13' }, skipDataQuery: id === 'text' };
  if (id === 'stat') plugin.setNoPadding();
  return plugin.setDataSupport({ annotations: id === 'timeseries' });
}

export const PLUGINS = new Map(Object.keys(PANELS).map((id) => [id, pluginOf(id)]));
