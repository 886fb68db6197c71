// What became of each panel, read from the scene and from the page.
// biome-ignore-all lint/performance/useDomNodeTextContent: what counts here is the text as it is shown.
import { fieldMatchers, standardTransformersRegistry } from '@grafana/data';
import { SceneDataLayerBase, sceneGraph, VizPanel } from '@grafana/scenes';
import { droppedOptions } from '../field-options.ts';

const errorsOf = (data) => (data?.errors ?? []).map(({ message }) => message);

const activeIn = (scene, kind) => sceneGraph.findAllObjects(scene, (one) => one instanceof kind && one.isActive);

export const variablesLoading = (scene) => scene.state.$variables.state.variables.some(({ state }) => state.loading);

/** Those of collapsed rows apart. */
const panelsOf = (scene) =>
  sceneGraph.findAllObjects(scene, (one) => one instanceof VizPanel && !one.parent.parent.state.isCollapsed);

const answered = ({ state }) => ['Done', 'Error'].includes(state.data?.state);

export const panelsLoading = (scene) =>
  panelsOf(scene).some(
    ({ isActive, state: { $data } }) => !isActive || ($data && !(answered($data) && answered($data.state.$data))),
  );

const countOverrides = ({ overrides = [] } = {}) => overrides.flatMap(({ properties }) => properties).length;

function inspectPanel(panel) {
  const { json, key, $data, fieldConfig, _pluginLoadError } = panel.state;
  const element = document.querySelector(`[data-viz-panel-key="${key}"]`);
  const data = $data?.state.data;
  const text = element?.innerText ?? '';
  const problems = [...errorsOf(data), ...(_pluginLoadError ? [_pluginLoadError] : [])];
  if (!_pluginLoadError && countOverrides(fieldConfig) < countOverrides(json.fieldConfig)) {
    problems.push(`Grafana drops ${droppedOptions(json).join(', ')}`);
  }
  for (const { id } of json.transformations ?? []) {
    if (!standardTransformersRegistry.getIfExists(id))
      problems.push(`the transformation ${id} is not on npm, so it was left out`);
  }
  for (const { matcher } of json.fieldConfig?.overrides ?? []) {
    if (!fieldMatchers.getIfExists(matcher.id)) problems.push(`there is no matcher ${matcher.id}`);
  }
  if (!element || /An unexpected error happened/.test(text)) problems.push('it did not draw');

  const hasValue = ({ type, values }) => type !== 'time' && values.some((value) => value !== null);
  const empty = data !== undefined && !data.series.some(({ fields }) => fields.some(hasValue));
  if (json.type === 'timeseries' && !empty && !element?.querySelector('canvas'))
    problems.push('it has data but no plot');

  const notes = [];
  const grid = element?.querySelector('[role="grid"]');
  if (grid && grid.scrollWidth > grid.clientWidth + 1)
    notes.push(`${grid.scrollWidth - grid.clientWidth} px of the table are off to the right`);
  const cut = [...(element?.querySelectorAll('h2, [role="gridcell"], [role="columnheader"] *') ?? [])]
    .filter((one) => one.scrollWidth > one.clientWidth + 1 && one.clientWidth > 0 && one.innerText)
    .map((one) => one.innerText);
  if (cut.length > 0) notes.push(`cut short: ${[...new Set(cut)].slice(0, 4).join(' | ')}`);
  // A panel that has words of its own for having nothing is expected to have nothing at times.
  const noData = /\bNo (data|rows)\b/.test(text) || (empty && json.fieldConfig?.defaults?.noValue === undefined);
  return {
    title: panel.interpolate(json.title ?? '') || `panel ${json.id}`,
    type: json.type,
    text,
    noData,
    problems,
    notes,
  };
}

export function inspect(scene) {
  const variables = scene.state.$variables.state.variables.map(({ state }) => state);
  return {
    panels: panelsOf(scene).map(inspectPanel),
    variables: Object.fromEntries(variables.map(({ name, value }) => [name, value])),
    problems: [
      ...variables.filter(({ error }) => error).map(({ name, error }) => `variable ${name}: ${error.message ?? error}`),
      ...activeIn(scene, SceneDataLayerBase).flatMap(({ state }) =>
        errorsOf(state.data).map((error) => `${state.name}: ${error}`),
      ),
    ],
  };
}
