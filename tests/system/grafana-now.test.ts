import { connectAsync } from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { dataSignOf } from '../../lab/station/bench-status.js';
import { runCli } from '../support/cli.js';
import { startServe } from '../support/console-api.js';
import { generate, open, panelOf } from '../support/grafana.js';
import { benchText } from '../support/live.js';
import { eventually, lacks, startInflux } from '../support/servers.js';

const BENCH = benchText(`
channels:
  speed: { unit: rpm, range: [0 rpm, 3000 rpm] }
  pressure_in: { unit: bar, range: [0 bar, 250 bar] }
  pressure_out: { unit: psi, range: [0 psi, 500 psi] }
`);
const PLAN = `version: 1
title: Wear
bench: live.yaml
blocks: [{ name: Runs, runs: 3, limits: [{ metric: peak_delta_p, max: 200 bar, source: Example }] }]
`;
const SPECIMEN = 'disc "7", <b>\\';

test.skipIf(lacks('influxd'))('the top of a dashboard follows a bench, and goes blank without it', async () => {
  const influx = await startInflux();
  const files = { 'live.yaml': BENCH, 'plan.yaml': PLAN };
  const { cli, cwd, broker, api } = await startServe(['--bench', 'live.yaml', '--influx', influx.url], { files });
  const board = (await generate(['--bench', 'live.yaml'], { cwd })).boards['bench-live'];
  await eventually(() => influx.query('SELECT * FROM status'));
  // The range is a year ago: these panels are of now, whatever is being looked at.
  const view = await open(influx, board, { from: Date.now() - 3.2e10, to: Date.now() - 3.1e10 });
  const shows = (title, rows) => eventually(async () => expect(await view.rows(title)).toMatchObject(rows));
  await shows('Data', [{ data: 'offline' }]);
  await shows('Run under way', [{ run: 'idle' }]);
  await shows('Campaign', []);

  const client = await connectAsync(broker);
  const reading = JSON.stringify({ speed: 1200, pressure_in: 100, pressure_out: 145.0377 });
  const timer = setInterval(() => client.publish('benchcert/live/json', reading), 20);
  onTestFinished(() => {
    clearInterval(timer);
    return client.endAsync(true);
  });
  await shows('Data', [{ data: 'live' }]);
  const values = board.panels.filter(({ type, gridPos }) => type === 'stat' && gridPos.y === 0).slice(0, -1);
  const read = () => Promise.all(values.map(async (panel) => (await view.results(panel)).A[0]?.value));
  // 145.0377 psi is 10 bar.
  await eventually(async () => expect(await read()).toEqual([1200, 100, expect.closeTo(90, 4), 145.0377]));

  expect((await runCli(['campaign', 'start', 'wear', '--plan', 'plan.yaml'], { cwd })).status).toBe(0);
  expect((await api.post('/api/benches/live/start', { specimen: SPECIMEN, campaign: 'wear' })).status).toBe(200);
  await shows('Run under way', [{ run: 'open', run_text: expect.stringMatching(/ · 00:0[1-9]$|00:[1-5]\d$/) }]);
  expect((await view.rows('Run under way'))[0].run_text).toContain(SPECIMEN);
  await shows('Campaign', [{ campaign_text: 'wear · 0 / 3', campaign_outcome: 'incomplete' }]);
  await api.post('/api/benches/live/stop');
  await shows('Run under way', [{ run: 'idle' }]);
  await shows('Campaign', [{ campaign_text: expect.stringMatching(/^wear · /) }]);

  clearInterval(timer);
  await shows('Data', [{ data: expect.stringMatching(/stale|offline/) }]);
  await cli.stop('SIGKILL');
  for (const title of ['Data', 'Run under way', 'Campaign']) await shows(title, []);
  await eventually(async () => expect(await read()).toEqual(values.map(() => undefined)));
  const { noValue, color } = panelOf(board, 'Data').fieldConfig.defaults;
  expect([noValue, color.fixedColor]).toEqual(['NO RECORDER', 'red']);
});

test('data is called live only when nothing keeps it from the dashboard', () => {
  const well = { journal_problem: null, broker_connected: true, influx: { state: 'ok' } };
  const bench = { data: 'live', simulated: false, sources: [{ state: 'live', clock_offset_s: 0.01 }] };
  const sign = (status, more = {}) => dataSignOf({ ...well, ...status }, { ...bench, ...more });
  expect(sign({})).toBe('live');
  expect(sign({}, { simulated: true })).toBe('simulated');
  expect(sign({}, { data: 'stale', simulated: true })).toBe('stale');
  expect(sign({}, { sources: [{ state: 'live', clock_offset_s: -30 }] })).toBe('clock');
  expect(sign({ influx: { state: 'behind' } })).toBe('behind');
  expect(sign({ broker_connected: false })).toBe('no-broker');
  expect(sign({ journal_problem: 'the disk is full' })).toBe('not-stored');
});

test('links and annotation toggles are in no menu, and the top of each dashboard has no holes', async () => {
  const { boards } = await generate();
  for (const board of Object.values(boards)) {
    for (const control of [...board.links, ...(board.annotations.list ?? [])])
      expect(control.placement).toBeUndefined();
    if (!board.uid.startsWith('bench-')) continue;
    const top = board.panels.filter(({ gridPos }) => gridPos.y === 0);
    expect(top.reduce((width, { gridPos }) => width + gridPos.w, 0)).toBe(24);
  }
});
