// Grafana's state timeline is not on npm. This has its rows, colours and gaps, but only roughly its measures.
import { dateTimeFormat, getActiveThreshold, getFieldDisplayName } from '@grafana/data';
import { getTextColorForBackground, measureText, useTheme2 } from '@grafana/ui';

export function Empty({ fieldConfig }) {
  const style = { display: 'grid', placeItems: 'center', height: '100%', fontSize: 18, opacity: 0.65 };
  return <div style={style}>{fieldConfig.defaults.noValue ?? 'No data'}</div>;
}

/** A state lasts until the next value. A null ends it, unless `spanNulls` bridges the gap. */
function statesOf(field, times, end, merge) {
  const { spanNulls, insertNulls } = field.config.custom;
  const { color, thresholds } = field.config;
  const byStep = merge && field.type === 'number' && color?.mode === 'thresholds' && thresholds.steps.length > 1;
  const known = [...times.keys()].filter((i) => field.values[i] !== null && field.values[i] !== undefined);
  const states = [];
  for (const [n, i] of known.entries()) {
    const next = times[known[n + 1]] ?? end;
    const bridged = spanNulls === true || next - times[i] < spanNulls;
    const to = Math.min(bridged ? next : (times[i + 1] ?? end), times[i] + (insertNulls || Infinity));
    const shown = field.display(field.values[i]);
    const step = byStep && getActiveThreshold(field.values[i], thresholds.steps).value;
    const text = byStep ? (Number.isFinite(step) ? `${step}+` : `< ${thresholds.steps[1].value}`) : shown.text;
    const last = states.at(-1);
    if (merge && last?.text === text && last.to === times[i]) last.to = to;
    else states.push({ from: times[i], to, text, color: shown.color });
  }
  return states;
}

const AXIS_HEIGHT = 22;
const TICKS = [0.1, 0.3, 0.5, 0.7, 0.9];

export function StateTimeline({ data: { series }, options, fieldConfig, timeRange, timeZone, width, height }) {
  const theme = useTheme2();
  const { mergeValues = true, rowHeight = 0.9, showValue = 'auto', legend } = options;
  const [from, to] = [+timeRange.from, +timeRange.to];
  const rows = series.flatMap((frame) => {
    const time = frame.fields.find(({ type }) => type === 'time');
    return frame.fields
      .filter((field) => time && field !== time && !field.config.custom.hideFrom?.viz)
      .map((field) => ({
        name: getFieldDisplayName(field, frame, series),
        states: statesOf(field, time.values, to, mergeValues),
      }));
  });
  if (rows.length === 0) return <Empty fieldConfig={fieldConfig} />;

  const { axisWidth, axisPlacement, fillOpacity } = fieldConfig.defaults.custom;
  const widest = Math.max(...rows.map(({ name }) => measureText(name, 12).width));
  const left = axisPlacement === 'hidden' ? 0 : (axisWidth ?? widest + 16);
  const x = (time) => left + ((width - left) * (Math.min(to, Math.max(from, time)) - from)) / (to - from);
  const key = new Map(
    legend?.showLegend === false ? [] : rows.flatMap(({ states }) => states.map((one) => [one.text, one.color])),
  );
  const bottom = height - AXIS_HEIGHT - (key.size > 0 ? AXIS_HEIGHT : 0);
  const pitch = bottom / rows.length;
  const fits = (state) => showValue !== 'never' && x(state.to) - x(state.from) > measureText(state.text, 12).width + 4;
  return (
    <svg width={width} height={height} fontSize={12} fill={theme.colors.text.primary} dominantBaseline="middle">
      <title>States</title>
      {rows.map(({ name, states }, i) => (
        <g key={name} transform={`translate(0 ${i * pitch})`}>
          <text x={left - 8} y={pitch / 2} textAnchor="end">
            {name}
          </text>
          {states.map((state) => (
            <g key={state.from} transform={`translate(${x(state.from)} 0)`}>
              <rect
                width={x(state.to) - x(state.from)}
                height={Math.max(0, pitch * rowHeight)}
                fill={state.color}
                fillOpacity={fillOpacity / 100}
              />
              {fits(state) && (
                <text x={2} y={pitch / 2} fill={getTextColorForBackground(state.color)}>
                  {state.text}
                </text>
              )}
            </g>
          ))}
        </g>
      ))}
      {TICKS.map((part) => from + part * (to - from)).map((time) => (
        <text key={time} x={x(time)} y={bottom + 12} textAnchor="middle">
          {dateTimeFormat(time, { format: 'HH:mm:ss', timeZone })}
        </text>
      ))}
      <text y={height - 8}>
        {[...key].map(([text, color]) => (
          <tspan key={text} dx={12}>
            <tspan fill={color}>▬</tspan> {text}
          </tspan>
        ))}
      </text>
    </svg>
  );
}
