// Gives Grafana's libraries the services that its server's page would, and offers `draw` and `inspect` to the browser's driver.
import * as data from '@grafana/data';
import { initPluginTranslations } from '@grafana/i18n';
import * as runtime from '@grafana/runtime';
import { sceneGraph } from '@grafana/scenes';
import { GlobalStyles, PortalContainer } from '@grafana/ui';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router-dom';
import { catchError, from, map, of, startWith } from 'rxjs';
import { Influx } from './influx.js';
import { inspect, panelsLoading, variablesLoading } from './inspect.js';
import { PLUGINS } from './panels.jsx';
import { gridOf, sceneOf } from './scene.jsx';

const influx = new Influx();
const theme = data.createTheme({ colors: { mode: 'dark' } });
runtime.config.theme2 = theme;
runtime.setAppEvents(new data.EventBusSrv());
runtime.setDataSourceSrv({
  get: async (ref) => (ref?.uid === influx.uid ? influx : Promise.reject(new Error(`no data source ${ref?.uid}`))),
  getInstanceSettings: () => influx,
});
runtime.setPluginImportUtils({
  getPanelPluginFromCache: (id) => PLUGINS.get(id),
  importPanelPlugin: (id) => Promise.reject(new Error(`a ${id} panel cannot be drawn here`)),
});
runtime.setRunRequest((source, request) => {
  const result = (state, more) => ({ state, series: [], request, timeRange: request.range, ...more });
  return from(source.query(request)).pipe(
    map((reply) => result('Done', { series: reply.data })),
    catchError(({ message }) => of(result('Error', { error: { message }, errors: [{ message }] }))),
    request.app === 'scenes' ? startWith(result('Loading')) : (same) => same,
  );
});
data.standardTransformersRegistry.setInit(() =>
  [...new Set(Object.values(data.standardTransformers))].map((one) => ({ ...one, transformation: async () => one })),
);

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const PATIENCE_MS = 180_000;

/** One answer may set off another query, so it waits for a quiet spell, and then for the page to be painted. */
async function settled(loading) {
  const began = Date.now();
  for (let quiet = 0; quiet < 3; ) {
    if (Date.now() - began > PATIENCE_MS) throw new Error('the dashboard never finished loading');
    await pause(100);
    await new Promise(requestAnimationFrame);
    quiet = loading() || influx.pending > 0 ? 0 : quiet + 1;
  }
}

window.draw = async (board, view) => {
  await initPluginTranslations('grafana-scenes');
  await Promise.all([400, 500].map((weight) => document.fonts.load(`${weight} 12px Inter`)));
  const scene = sceneOf(board, view);
  runtime.setTemplateSrv({ getVariables: () => [], replace: (...args) => sceneGraph.interpolate(scene, ...args) });
  const bar = { height: 40, padding: '9px 16px', background: theme.colors.background.primary };
  createRoot(document.getElementById('root')).render(
    <BrowserRouter>
      <data.ThemeContext.Provider value={theme}>
        <GlobalStyles />
        <PortalContainer />
        <div style={bar}>{board.title}</div>
        <div style={{ padding: 16, display: 'flex' }}>
          <scene.Component model={scene} />
        </div>
      </data.ThemeContext.Provider>
    </BrowserRouter>,
  );
  await settled(() => !scene.isActive || variablesLoading(scene));
  await document.fonts.ready;
  scene.setState({ body: gridOf(board, scene, view.openRows) });
  await settled(() => panelsLoading(scene));
  const bottoms = [...document.querySelectorAll('.react-grid-item')].map((one) => one.getBoundingClientRect().bottom);
  return { ...inspect(scene), height: Math.ceil(Math.max(0, ...bottoms)) + 16 };
};
