import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';
import { render, servePage } from './render.js';

const datasource = { type: 'influxdb', uid: 'benchcert' };
const BY_TIME = 'FROM m WHERE $timeFilter GROUP BY time($__interval) fill(none)';
const overriding = (name: string, id: string, value: unknown) => ({
  fieldConfig: { defaults: {}, overrides: [{ matcher: { id: 'byName', options: name }, properties: [{ id, value }] }] },
});
const asTable = { resultFormat: 'table' };

const PANELS = [
  ['timeseries', 'band', `SELECT min(v), max(v) + 9 AS top ${BY_TIME}`, overriding('top', 'custom.fillBelowTo', 'min')],
  ['stat', 'recent', 'SELECT count(v) FROM m WHERE $timeFilter', { timeFrom: '10m' }],
  [
    'bargauge',
    'of $rig',
    `SELECT max(v) FROM m WHERE rig =~ /^\${rig:regex}$/`,
    { repeat: 'rig', repeatDirection: 'v' },
  ],
  ['state-timeline', 'states', `SELECT last(word) ${BY_TIME}`, {}],
  ['text', 'words', undefined, { options: { content: '**$last**' } }],
  ['table', 'hidden', 'SELECT v, word FROM m', overriding('word', 'custom.hideFrom.viz', true), asTable],
  ['table', 'dropped', 'SELECT v, word FROM m', overriding('word', 'custom.hideFrom', { viz: true }), asTable],
  ['stat', 'empty', 'SELECT v FROM nothing', {}],
  ['timeseries', 'refused', 'SELECT FROM', {}],
  ['stat', 'reduced', 'SELECT v FROM m', { transformations: [{ id: 'limit', options: { limitField: 1 } }] }],
] as const;

test('the renderer draws each type of panel, and finds faults that are planted', async () => {
  const influx = await startInflux();
  const ago = (minutes: number) => Date.now() - minutes * 60_000;
  const body = `m,rig=a v=11,word="open" ${ago(50)}\nm,rig=a v=22,word="shut" ${ago(30)}\nm,rig=b.c v=33,word="open" ${ago(1)}`;
  await fetch(`${influx.url}/query?q=CREATE DATABASE known`, { method: 'POST' });
  await fetch(`${influx.url}/write?db=known&precision=ms`, { method: 'POST', body });
  const variable = (name: string, query: string, more: object) => ({
    type: 'query',
    datasource,
    name,
    query,
    refresh: 2,
    ...more,
  });
  const list = [
    variable('rig', 'SHOW TAG VALUES WITH KEY = rig', {
      multi: true,
      includeAll: true,
      current: { text: 'All', value: '$__all' },
    }),
    variable('last', `SELECT last(v) FROM m WHERE rig =~ /^$rig$/ AND time <= \${__to}ms`, { hide: 2 }),
  ];
  const panels = PANELS.map(([type, title, query, more, format], i) => ({
    ...{ type, title, datasource, ...more, gridPos: { x: (i % 3) * 8, y: Math.floor(i / 3) * 6, w: 8, h: 6 } },
    targets: query ? [{ refId: 'A', query, alias: '$col', ...format }] : [],
  }));
  const board = { title: 'Known', time: { from: 'now-1h', to: 'now' }, templating: { list }, panels };
  const drawn = await render(
    await servePage(influx.url, 'known'),
    board,
    { width: 1366 },
    join(tempFolder(), 'known.png'),
  );

  const shown = Object.fromEntries(drawn.panels.map(({ title, text }) => [title, text]));
  const expected = {
    band: /min\s+top/,
    recent: /\s1$/,
    'of a': /22/,
    'of b.c': /33/,
    states: /shut/,
    words: /33/,
    dropped: /shut/,
    reduced: /11/,
  };
  for (const [title, pattern] of Object.entries(expected)) expect(shown[title], title).toMatch(pattern);
  expect(shown.hidden).toMatch(/22/);
  expect(shown.hidden).not.toMatch(/shut/);
  expect(drawn.panels.filter(({ noData }) => noData).map(({ title }) => title)).toEqual(['empty', 'refused']);
  expect([...drawn.problems, ...drawn.panels.flatMap(({ problems }) => problems)]).toEqual([
    'Grafana drops custom.hideFrom',
    expect.stringMatching(/^error parsing query/),
  ]);
});
