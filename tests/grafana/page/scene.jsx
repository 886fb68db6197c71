// Turns a dashboard's JSON into a scene, as Grafana does when it opens one.
import { dateMath, rangeUtil } from '@grafana/data';
import * as scenes from '@grafana/scenes';
import { Button, LinkButton, Stack } from '@grafana/ui';

const IN_MENU = 'inControlsMenu';
const GRID_COLUMNS = 24;

function variableOf({ current, options, type, ...variable }, chosen) {
  const value = chosen[variable.name] ?? current?.value;
  const state = { ...variable, ...(value !== undefined && { value, text: chosen[variable.name] ?? current.text }) };
  if (type === 'query') return new scenes.QueryVariable({ ...state, isMulti: variable.multi });
  if (type === 'custom') return new scenes.CustomVariable({ ...state, isMulti: variable.multi });
  if (type === 'textbox') return new scenes.TextBoxVariable({ ...state, value: value ?? variable.query ?? '' });
  if (type === 'constant') return new scenes.ConstantVariable({ ...state, value: variable.query, hide: 2 });
  throw new Error(`a variable of type ${type} cannot be drawn here`);
}

/** A panel's own `timeFrom` holds only while the dashboard's range is relative to now. */
class PanelTime extends scenes.SceneTimeRangeTransformerBase {
  ancestorTimeRangeChanged({ value }) {
    if (!dateMath.isMathString(value.raw.from)) return this.setState({ value });
    const { from, to } = rangeUtil.describeTextRange(this.state.timeFrom);
    this.setState({ from, to, value: rangeUtil.convertRawToRange({ from, to }) });
  }
}

function panelOf(json, $variables) {
  const { type, title = '', targets = [], timeFrom, transformations = [] } = json;
  const runner = new scenes.SceneQueryRunner({
    datasource: json.datasource,
    queries: targets,
    minInterval: json.interval,
    maxDataPoints: json.maxDataPoints,
    maxDataPointsFromWidth: true,
    dataLayerFilter: { panelId: json.id },
  });
  const showsTime = timeFrom && !json.hideTimeOverride;
  return new scenes.VizPanel({
    json,
    $variables,
    pluginId: type,
    title,
    description: json.description,
    options: structuredClone(json.options ?? {}),
    fieldConfig: { defaults: {}, overrides: [], ...structuredClone(json.fieldConfig) },
    displayMode: json.transparent ? 'transparent' : 'default',
    hoverHeader: !title && !showsTime,
    titleItems: showsTime ? <small>{rangeUtil.describeTextRange(timeFrom).display}</small> : undefined,
    $timeRange: timeFrom ? new PanelTime({ timeFrom, ...new scenes.SceneTimeRange().state }) : undefined,
    $data: targets.length > 0 ? new scenes.SceneDataTransformer({ $data: runner, transformations }) : undefined,
  });
}

/** A set of variables for each copy of a repeated panel or row. With no values, Grafana still draws one copy. */
function copiesOf({ repeat }, scene) {
  if (!repeat) return [undefined];
  const variable = scenes.sceneGraph.lookupVariable(repeat, scene);
  const { value, text, options } = variable.state;
  const chosen = [value].flat().map((one, i) => ({ value: one, label: [text].flat()[i] }));
  const all = variable.hasAllValue() ? options : chosen;
  return (all.length > 0 ? all : [{ value: '', label: 'None' }]).map(({ value, label }) => {
    return new scenes.SceneVariableSet({
      variables: [new scenes.LocalValueVariable({ name: repeat, value, text: label })],
    });
  });
}

/** The grid, once the variables have their values. Places are in order, and the grid closes the gaps between them. */
export function gridOf(board, scene, openRows) {
  let added = 0;
  const itemsOf = (json) => {
    const { x, y, w, h } = json.gridPos;
    const copies = copiesOf(json, scene);
    const across = json.repeat && json.repeatDirection !== 'v';
    const perRow = across ? Math.min(copies.length, json.maxPerRow ?? 4) : 1;
    const width = across ? Math.floor(GRID_COLUMNS / perRow) : w;
    const top = y + added;
    added += (Math.ceil(copies.length / perRow) - 1) * h;
    return copies.map((variables, i) => {
      const place = { x: across ? (i % perRow) * width : x, y: top + Math.floor(i / perRow) * h, width, height: h };
      return new scenes.SceneGridItem({ ...place, body: panelOf(json, variables) });
    });
  };
  const groups = [{ panels: [] }];
  for (const json of board.panels) {
    if (json.type === 'row') groups.push({ row: json, panels: [...(json.panels ?? [])] });
    else groups.at(-1).panels.push(json);
  }
  const children = groups.flatMap(({ row, panels }) => {
    if (!row) return panels.flatMap(itemsOf);
    return copiesOf(row, scene).map(($variables) => {
      // Below all that came before, however tall.
      added += 1000;
      const state = { $variables, title: row.title, y: row.gridPos.y + added, isCollapsed: row.collapsed && !openRows };
      added += 1;
      return new scenes.SceneGridRow({ ...state, children: panels.flatMap(itemsOf) });
    });
  });
  return new scenes.SceneGridLayout({ children, isDraggable: false, isResizable: false });
}

function linksOf({ links = [] }, inMenu) {
  const shown = links.filter(({ placement }) => placement !== IN_MENU);
  const hidden = inMenu + links.length - shown.length;
  const reactNode = (
    <Stack gap={1}>
      {shown.map(({ title, url, asDropdown }) => (
        <LinkButton
          key={title}
          variant="secondary"
          fill="outline"
          href={url}
          icon={asDropdown ? 'bars' : 'external-link-alt'}
        >
          {title}
        </LinkButton>
      ))}
      {hidden > 0 && <Button variant="secondary" icon="sliders-v-alt">{`+${hidden}`}</Button>}
    </Stack>
  );
  return new scenes.SceneReactObject({ reactNode });
}

function toggleOf(layer) {
  const reactNode = (
    <Stack gap={0}>
      <scenes.ControlsLabel label={layer.state.name} />
      <layer.Component model={layer} />
    </Stack>
  );
  return new scenes.SceneReactObject({ reactNode });
}

export function sceneOf(board, { from = board.time.from, to = board.time.to, variables = {} }) {
  const annotations = board.annotations?.list ?? [];
  const layers = annotations.map((query) => {
    const isHidden = query.hide || query.placement === IN_MENU;
    return new scenes.dataLayers.AnnotationsDataLayer({ name: query.name, query, isEnabled: query.enable, isHidden });
  });
  const inMenu = annotations.filter(({ hide, placement }) => !hide && placement === IN_MENU).length;
  const instant = (time) => (/^\d+$/.test(time) ? new Date(Number(time)).toISOString() : time);
  return new scenes.EmbeddedScene({
    $timeRange: new scenes.SceneTimeRange({ from: instant(from), to: instant(to) }),
    $variables: new scenes.SceneVariableSet({
      variables: (board.templating?.list ?? []).map((one) => variableOf(one, variables)),
    }),
    $data: new scenes.SceneDataLayerSet({ layers }),
    controls: [
      new scenes.VariableValueSelectors({}),
      ...layers.filter(({ state }) => !state.isHidden).map(toggleOf),
      linksOf(board, inMenu),
      new scenes.SceneControlsSpacer(),
      new scenes.SceneTimePicker({ isOnCanvas: true }),
      // It does not tick, so that a picture is of one instant.
      new scenes.SceneRefreshPicker({ isOnCanvas: true }),
    ],
    body: new scenes.SceneGridLayout({ children: [] }),
  });
}
