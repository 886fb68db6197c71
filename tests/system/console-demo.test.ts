import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import { startCli } from '../support/cli.js';
import { apiAt } from '../support/console-api.js';
import { eventually } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

test("a script runs the demo's benches and reads their history", async () => {
  const data = tempFolder();
  const demo = startCli(['demo', '--data', data]);
  const api = apiAt((await demo.waitFor(/Console: (\S+) /))[1]);
  const get = async (path) => (await api.get(`/api/${path}`)).json;
  const post = async (path, body = {}) => (await api.post(`/api/${path}`, body)).json;

  const journal = Journal.open(join(data, 'journal.db'));
  const stored = journal.lastId();
  const events = api.listen('hydraulic-motor');
  await eventually(() => expect(events.samples.length).toBeGreaterThan(4));
  expect(events.samples.every(({ simulated }) => simulated)).toBe(true);
  await eventually(async () =>
    expect((await get('status')).benches.map(({ data }) => data)).toEqual(Array(5).fill('live')),
  );
  expect(journal.lastId(), 'idle samples are not stored').toBe(stored);
  journal.close();

  const [stop] = (await get('benches/brake-dynamometer')).procedures;
  expect(stop.faults).toEqual(['fading-brake']);
  expect(Object.fromEntries(stop.settings.map((setting) => [setting.name, setting]))).toMatchObject({
    condition: { required: true, choices: ['landing', 'rejected-takeoff'] },
    wheel_load: { required: false, unit: 'N', units: ['N', 'kN', 'lbf'] },
  });

  // One run ends by itself, and the other is stopped long before its cycle is over.
  await post('benches/hydraulic-motor/start', { specimen: 'M1' });
  await eventually(() => expect(events.run).toEqual([{ id: 'R00008', bench: 'hydraulic-motor', verdict: 'pass' }]));
  await post('benches/drum-tipper/start', { fault: 'stalled-tilt' });
  expect((await get('benches/drum-tipper/status')).runs).toMatchObject([{ state: 'open', opened_by: 'operator' }]);
  expect(await post('benches/drum-tipper/stop')).toMatchObject({ id: 'R00009', verdict: 'invalid' });

  expect((await get('runs?specimen=m1&verdict=')).runs).toMatchObject([{ id: 'R00008', simulated: true }]);
  expect((await api.get('/api/runs/R00099')).status).toBe(404);
  expect(await get('campaigns')).toMatchObject([{ name: 'demo-1', done: 3, planned: 3 }]);
  expect((await get('trends/braking_distance?bench=brake-dynamometer')).groups[0].points).toHaveLength(2);
  expect((await get('overlay?runs=R00001,R00002&width=50')).overlays[0].curves).toHaveLength(2);

  // The bench file samples at 200 Hz.
  const curve = async (query) => (await get(`runs/R00001/plots?${query}`)).plots[0].curves[0];
  const [whole, close] = [await curve('width=50'), await curve('from=3.001&to=3.101&width=50')];
  expect([whole.raw, close.raw, close.time.length]).toEqual([false, true, 20 + 2]);
  expect(whole.time.length).toBeLessThanOrEqual(2 * 50 + 4);

  const nameOf = async (path) => (await api.get(`/api/${path}`)).headers['content-disposition'];
  expect(await post('runs/R00008/issue', { by: 'Test engineer', lang: 'es' })).toEqual({ number: 'C-00001' });
  expect(await nameOf('runs/R00008/certificate')).toContain('C-00001.pdf');
  expect(await nameOf('runs/R00008/certificate?lang=en&units=us')).toContain('draft');
  const files = unzipSync((await api.get('/api/runs/R00008/bundle')).bytes);
  expect((await api.get('/api/runs/R00008/csv')).bytes).toEqual(Buffer.from(files['samples/R00008.1.csv']));
  expect(await get('runs/R00008/verify')).toMatchObject({ verified: true, problems: [] });
  expect((await api.get('/api/runs/package.json/verify')).status).toBe(404);
  expect((await demo.stop()).status).toBe(0);
});
