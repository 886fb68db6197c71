import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nowUs } from '../../ingest/protocol/clock.js';
import { runCli } from '../support/cli.js';
import { startServe } from '../support/console-api.js';
import { eventually, lacks, startInflux } from '../support/servers.js';
import { frameOf, startDevice } from '../support/stream.js';

const BENCH = '/api/benches/brake-dynamometer';
const ONE = ['--bench', 'brake-dynamometer'];
const settings = { aircraft: 'ia63-pampa', condition: 'landing' };

test('a source is seen live, goes stale, and holds up a stop until the operator goes on without it', async () => {
  const { api, broker } = await startServe(ONE);
  const events = api.listen('brake-dynamometer');
  expect((await api.get(`${BENCH}/status`)).json.data).toBe('offline');
  expect((await api.post(`${BENCH}/start`, { settings: { aircraft: 'kite' } })).json.error).toMatch(/unknown aircraft/);
  expect((await api.post(`${BENCH}/start`, { settings, specimem: 'x' })).json.error).toMatch(
    /specimem: is not a known/,
  );
  expect((await api.post(`${BENCH}/start`, { settings, fault: 'fading-brake' })).json.error).toMatch(/only the demo/);
  expect((await api.post(`${BENCH}/stop`)).status).toBe(409);

  const device = await startDevice(broker);
  expect((await api.post(`${BENCH}/start`, { settings, operator: 'Ñ' })).status).toBe(200);
  expect((await api.post(`${BENCH}/start`, { settings })).status).toBe(409);
  const from = nowUs();
  device.send(frameOf(1, [from, from + 1000], [60, 120]));
  await eventually(() => expect(events.samples.at(-1).channels.speed.values[1]).toBeCloseTo(4 * Math.PI, 6));
  const late = api.listen('brake-dynamometer');
  await eventually(() => expect(late.samples[0].channels.speed.time).toEqual([from / 1e6, (from + 1000) / 1e6]));
  expect(late.samples[0]).toMatchObject({ history: true, simulated: false });

  const waiting = api.post(`${BENCH}/stop`);
  await eventually(() =>
    expect(events.status.at(-1).benches[0]).toMatchObject({
      data: 'stale',
      runs: [{ state: 'waiting', waiting_for: ['daq'], details: { operator: 'Ñ' } }],
    }),
  );
  const finished = { id: 'R00001', bench: 'brake-dynamometer', verdict: 'invalid' };
  expect((await api.post(`${BENCH}/stop`, { wait: false })).json).toEqual(finished);
  expect((await waiting).json).toEqual(finished);
  await eventually(() => expect(events.run).toEqual([finished]));
});

test("a trigger is armed with its runs' details, and disarmed", async () => {
  const trigger = 'trigger: { start: { channel: drive_command, edge: rising }, duration: 5 s, armed: false }';
  const files = { 'rig.yaml': `version: 1\nname: rig\nrig: generic\n${trigger}\n` };
  const { api } = await startServe(['--bench', 'rig.yaml'], { files });
  expect((await api.post('/api/benches/rig/arm', { specimen: 'A' })).json.armed).toMatchObject({ specimen: 'A' });
  expect((await api.get('/api/benches/rig/status')).json.trigger.armed.specimen).toBe('A');
  expect((await api.post('/api/benches/rig/disarm')).json).toEqual({ start: 'drive_command rising', armed: null });
  expect((await api.post('/api/benches/rig.yaml/plan')).status).toBe(404);
});

test.skipIf(lacks('influxd'))('an InfluxDB that is down shows with its backlog', async () => {
  const influx = await startInflux();
  const { api, broker } = await startServe([...ONE, '--influx', influx.url]);
  const state = async () => (await api.get('/api/status')).json.influx;
  await eventually(async () => expect(await state()).toMatchObject({ state: 'ok', backlog_frames: 0 }));
  await influx.kill();
  (await startDevice(broker)).send(...[1, 2, 3].map((n) => frameOf(n, [nowUs() + n], [n])));
  await eventually(async () => expect(await state()).toMatchObject({ state: 'down', backlog_frames: 3 }));
});

test('an uploaded file is analysed with its options, and nothing of it is kept', async () => {
  const { api, cwd, temp } = await startServe(ONE);
  // From 72 km/h at 5 m/s²: v² / 2a = 40 m.
  const rows = Array.from({ length: 800 }, (_, i) => 3.6 * Math.min(20, Math.max(0, 20 - 5 * (i / 100 - 2))));
  const file = Buffer.from(`n;x\n${rows.map((v, i) => `${i};${v.toFixed(3).replace('.', ',')}`).join('\n')}`);
  const path = `/api/analyse?name=${encodeURIComponent('../ensayo ñ.csv')}&bench=generic&procedure=stop`;
  const options = '&map=speed%3D2:km/h&rate=100&decimal=comma&sheet=';

  const [analysed, pdf] = await Promise.all(
    [options, `${options}&pdf=true`].map((more) => api.post(path + more, file)),
  );
  expect(analysed.json.result.summary.braking_distance.mean).toBeCloseTo(40, 0);
  expect(analysed.json.plots[0].curves[0].values[0]).toBeCloseTo(20, 6);
  expect(pdf.bytes.toString('latin1', 0, 5)).toBe('%PDF-');
  expect((await api.post(path, file)).json.error).toMatch(/^ensayo ñ\.csv/);
  expect((await api.post(path, Buffer.alloc(0))).json.error).toMatch(/empty/);
  const huge = await api.post(path, Buffer.alloc(1), { 'content-length': 257 * 2 ** 20 });
  expect([huge.status, huge.json.error]).toEqual([413, expect.stringContaining('256 MiB')]);

  await eventually(() => expect(readdirSync(temp)).toEqual([]));
  expect(readdirSync(join(cwd, 'benchcert-data/runs'))).toEqual([]);
});

test('other sites and other names are refused, and only the page is served', async () => {
  const { api, url, cwd } = await startServe(ONE);
  const start = (headers) => api.post(`${BENCH}/start`, { settings }, headers);
  for (const headers of [
    { host: 'rebound.example' },
    { host: 'localhost.rebound.example', origin: 'http://localhost.rebound.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'document' },
  ])
    expect((await start(headers)).status, JSON.stringify(headers)).toBe(403);
  expect((await start({ 'content-type': 'text/plain' })).status).toBe(415);
  expect((await api.post(`${BENCH}/start`, { notes: 'x'.repeat(70_000) })).status).toBe(413);
  expect((await api.get(`${BENCH}/status`)).json.runs).toEqual([]);
  expect((await start({ origin: url.slice(0, -1), 'sec-fetch-site': 'same-origin' })).status).toBe(200);

  const from = (destination) => api.get('/api/site', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': destination });
  expect([(await from('document')).status, (await from('script')).status]).toEqual([200, 403]);
  const page = await api.get('/');
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(page.bytes).toEqual(readFileSync('dashboards/console/page/index.html'));
  for (const asset of ['uplot.js', 'core/units.js']) expect((await api.get(`/assets/${asset}`)).status).toBe(200);
  for (const asset of ['cli/main.js', 'core/../cli/main.js', 'core/%2e%2e/cli/main.js', 'core/units.d.ts'])
    expect((await api.get(`/assets/${asset}`)).status, asset).toBe(404);

  // The data folder is locked, so even a broken guard would not get as far as listening.
  const open = await runCli(['serve', '--host', '0.0.0.0'], { cwd });
  expect([open.status, open.stderr]).toEqual([2, expect.stringContaining('needs a token')]);
  const taken = await runCli(['serve', ...ONE, '--data', 'other', '--port', new URL(url).port], { cwd });
  expect([taken.status, taken.stderr]).toEqual([2, expect.stringContaining('is taken; choose another')]);
});

test('a token lets in scripts and logged-in browsers, and is never shown', async () => {
  const token = 'a-token-for-this-test';
  const { api, cli } = await startServe(ONE, {
    config: 'console: { token_file: token }',
    files: { token: `${token}\r\n` },
  });
  const status = async (headers) => (await api.get('/api/status', headers)).status;
  for (const path of ['/api/status', '/%61pi/status', '/api/events', '/api/runs/1/certificate'])
    expect((await api.get(path)).status, path).toBe(401);
  expect((await api.get('/')).status).toBe(200);
  expect(await status({ authorization: `Bearer ${token}x` })).toBe(401);
  expect(await status({ authorization: `Bearer ${token}` })).toBe(200);

  const [set] = (await api.post('/api/login', { token })).headers['set-cookie'];
  expect(set).toMatch(/; HttpOnly; SameSite=Lax/);
  const [cookie] = set.split(';');
  expect(await status({ cookie: `other=1; ${cookie}` })).toBe(200);
  await api.post('/api/logout', {}, { cookie });
  expect(await status({ cookie })).toBe(401);

  for (let i = 0; i < 9; i++) expect((await api.post('/api/login', { token: 'guess' })).status).toBe(401);
  expect((await api.post('/api/login', { token: 'guess' })).status).toBe(429);
  const { stdout, stderr, status: exit } = await cli.stop();
  expect([exit, (stdout + stderr + set).includes(token)]).toEqual([0, false]);
});
