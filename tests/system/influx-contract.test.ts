import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { InfluxReader, quoteIdentifier, quoteString, timeBetween } from '../../ingest/influx/reader.js';
import { encodeColumns } from '../../ingest/influx/writing/line-protocol.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { checkInflux } from '../../lab/doctor/links.js';
import { runCli, startCli } from '../support/cli.js';
import { brakesAt, brakingDistance, speedAt, timesIn } from '../support/history.js';
import { type InfluxOfVersion, startInfluxAs, TOKEN, VERSIONS } from '../support/influx-proxy.js';
import { startScripted } from '../support/scripted-http.js';
import { eventually, lacks, startMosquitto } from '../support/servers.js';
import { bench, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const T0 = BigInt(Date.parse('2023-03-01T10:00Z')) * 1_000_000n + 1n;
const write = (settings, lines: string | Buffer) => writerFor(settings).write(lines, new AbortController().signal);

/** The flags that reach a server through a gateway, which changes its replies to queries and ends them properly. */
async function spoiling({ url, flags }: InfluxOfVersion, spoil: (body: string) => string) {
  const gateway = await startScripted(({ url: { pathname, search } }, response) => {
    void fetch(url + pathname + search, { headers: { authorization: `Token ${TOKEN}` } }).then(async (reply) => {
      const body = await reply.text();
      const given = pathname === '/query' ? spoil(body) : body;
      // A reply that is emptied is the gateway's own, with none of the server's headers.
      const own = [...reply.headers].filter(([name]) => /^(x-influxdb|cluster)-/.test(name) && (given || !body));
      response.writeHead(reply.status, Object.fromEntries(own)).end(given);
    });
  });
  return [...flags, '--influx', gateway.url];
}
const firstChunk = (body: string) => body.split(/(?=\{"results")/)[0];
const firstHalf = (body: string) => body.slice(0, body.length / 2);
const nothing = () => '';

describe.skipIf(lacks('influxd')).each(VERSIONS)('InfluxDB %i', (version) => {
  test('the writer: exact points, no doubles, a size limit, and a bad point that costs no other', async () => {
    const { settings, query } = await startInfluxAs(version, { httpConfig: 'max-body-size = 20000' });
    const values = Array.from({ length: 2000 }, (_, i) => i / 4 - 100);
    const timesUs = values.map((_, i) => 1_700_000_000_000_001 + 1000 * i);
    const samples = encodeColumns('samples', { source: 'a b,ñ' }, timesUs, [{ field: 'p_bar', values }]);
    for (const _ of [1, 2]) expect(await write(settings, samples)).toEqual({ status: 'accepted' });
    expect(await query('SELECT * FROM samples')).toEqual(
      values.map((p_bar, i) => ({ time: timesUs[i], source: 'a b,ñ', p_bar })),
    );

    // A config that names no version writes to /write, which every version has.
    for (const [m, own] of Object.entries({ named: settings, unnamed: { ...settings, version: undefined } })) {
      await write(own, `${m} v=1 1000\n`);
      for (const lines of [`${m} v="two" 2000\n${m} v=3 3000\n`, `${m} v=4 4000\nnonsense\n`]) {
        expect((await write(own, lines)).status).toBe('rejected');
      }
      expect((await query(`SELECT v FROM ${m}`)).map(({ v }) => v)).toEqual([1, 3, 4]);
    }
  });

  test('the reader: nanoseconds over several chunks, no rows, errors, and text that stays text', async () => {
    const { settings } = await startInfluxAs(version);
    const reader = new InfluxReader(settings);
    await write(settings, Array.from({ length: 20_001 }, (_, i) => `m,s=ñ v=${i} ${T0 + BigInt(i)}\n`).join(''));
    expect(await reader.query(`SELECT v FROM m WHERE ${timeBetween(0n, 1n)}`)).toEqual([]);
    expect(await reader.check()).toEqual({ status: 'ok', version: expect.stringMatching(`^v?${version}\\.`) });

    const rows = await reader.query(`SELECT v FROM m WHERE ${timeBetween(T0, T0 + 19_999n)} GROUP BY s`);
    expect(rows).toHaveLength(20_000);
    expect(
      rows.filter(({ timeNs, values }, i) => timeNs !== T0 + BigInt(i) || values.v !== i || values.s !== 'ñ'),
    ).toEqual([]);
    await expect(reader.query('SELECT mean(v), v FROM m')).rejects.toThrow(/mixing aggregate/);
    await expect(reader.query('SELECT FROM')).rejects.toThrow(/found FROM/);

    const text = fc.string({ unit: fc.constantFrom(...'\\"\' ;-nñ\n{}'), minLength: 1 });
    for (const name of fc.sample(text, { seed: 1, numRuns: 40 })) {
      const where = `${quoteString(name)} = ${quoteString(name)} AND ${timeBetween(T0, T0)}`;
      const [row] = await reader.query(`SELECT v AS ${quoteIdentifier(name)} FROM m WHERE ${where}`);
      expect(row.values).toEqual({ [name]: 0 });
    }
    await write(settings, `notes text="it's \\\\ \\"ñ\\"" 1\n`);
    expect(await reader.query(`SELECT * FROM notes WHERE text = ${quoteString('it\'s \\ "ñ"')}`)).toHaveLength(1);
  });

  test('doctor tells a database with nothing recent from a missing one, and from a wrong token', async () => {
    const { settings } = await startInfluxAs(version);
    await write(settings, 'm v=1 1\n');
    const said = async (more = {}) => Object.values(await checkInflux({ ...settings, ...more })).join(' ');
    expect(await said()).toMatch(/ ok .* has database benchcert/);
    expect(await said({ database: 'other' })).toMatch(/ problem .* has no database other/);
    // 1.6 here asks for no login.
    if (version === 1) return;
    expect(await said({ password: undefined })).toMatch(/ problem .* wants a password or token/);
    expect(await said({ password: 'wrong' })).toMatch(/ problem .* refused the login/);
    expect(await write({ ...settings, password: 'wrong' }, 'm v=2 2\n')).toMatchObject({ misconfigured: true });
  });

  test('import: a stop among more files than one query may read, and nothing from a reply that is cut', async () => {
    const influx = await startInfluxAs(version, { fileLimit: 3 });
    const trips = [{ at: 30, top: 10 }];
    const ns = (seconds: number) => T0 + BigInt(Math.round(seconds * 1e3)) * 1_000_000n;
    const times = timesIn(0, 60, 200);
    const lines = [
      ...times.map((t) => `rig,host=a v=${speedAt(trips, t)} ${ns(t)}\n`),
      ...[2, 3, 4, 5, 6].map((hours) => `rig,host=a v=0 ${ns(3600 * hours)}\n`),
      // The command is logged on change, so its state before is looked for, and the last change is the one to find.
      ...[1, 2, 3, 4, 5, 6].map((hours) => `brake on=${hours % 2 === 0} ${ns(-3600 * hours)}\n`),
      ...[0, 6].map((after) => `brake on=${after === 0} ${ns(brakesAt(trips[0]) + after)}\n`),
    ];
    await write(influx.settings, lines.join(''));
    const data = join(tempFolder(), 'data');
    const archive = Archive.open(data);
    onTestFinished(() => archive.close());
    const what = ['--bench', 'generic', '--map', 'speed=rig.v:m/s', '--map', 'brake_command=brake.on', '--data', data];
    const run = (flags: string[], ...more: string[]) =>
      runCli(['import', ...what, '--from', '2023-03-01', '--to', '2023-03-01', ...flags, ...more]);
    const direct = [...influx.flags, '--influx', influx.url];

    for (const [spoil, words] of [
      [firstChunk, /only part of the rows/],
      [firstHalf, /cannot be read/],
      [nothing, /an empty reply/],
    ] as const) {
      const flags = await spoiling(influx, (body) => (body.includes('"partial"') ? spoil(body) : body));
      const { status, stdout, stderr } = await run(flags);
      expect([status > 0, stdout + stderr]).toEqual([true, expect.stringMatching(words)]);
    }
    expect((await run(direct, '--retention-policy', 'year')).stderr).toMatch(/retention policy.*year/);
    expect((await run(direct, '--database', 'other')).stderr).toMatch(/no database "other"; it has "benchcert"/);
    expect(archive.find({})).toEqual([]);

    expect(await run(direct, '--retention-policy', 'autogen')).toMatchObject({ status: 0 });
    const folder = archive.folderOf(archive.get('R00001'));
    const { startUs, channels } = folder.recording();
    const { time, values } = channels.get('speed');
    const [from, to] = [time[0], time.at(-1)].map((at) => (startUs - Number(T0 / 1000n)) / 1e6 + at);
    expect([...values]).toEqual(times.filter((t) => t > from - 1e-3 && t < to + 1e-3).map((t) => speedAt(trips, t)));
    expect([...channels.get('brake_command').values]).toEqual([0, 1, 0]);
    const stop = folder.result().events.find(({ kind }) => kind === 'stop');
    expect(stop.metrics.braking_distance.value).toBeCloseTo(brakingDistance(trips[0]), 0);
  });

  test.skipIf(lacks('mosquitto'))(
    'a live run: verify agrees until points change, and refill restores them',
    async () => {
      const [influx, broker] = await Promise.all([
        startInfluxAs(version, { buckets: ['benchcert', 'again'] }),
        startMosquitto(),
      ]);
      const site = ['--data', tempFolder(), '--broker', broker.url];
      const direct = [...influx.flags, '--influx', influx.url];
      const serve = startCli(['serve', '--bench', bench.name, ...site, ...direct]);
      await serve.waitFor(/Recording/);
      const settings = ['--set', 'aircraft=t34-mentor', '--set', 'condition=landing'];
      await runCli(['run', 'start', '--bench', bench.name, ...settings, ...site]);
      // The recorder's clock is finer than this one, so the samples keep clear of the run's ends.
      const startUs = (Date.now() + 10) * 1000 + 7;
      const times = Array.from({ length: 1000 }, (_, i) => startUs + 101 * i);
      const rpm = times.map((_, i) => Math.min(6000, Math.max(0, 8000 - 11 * i)) / 10);
      const device = await startDevice(broker.url);
      device.send(
        frameOf(1, times, rpm, { source: 'tacho', last: true }),
        frameOf(1, times, rpm, { source: 'gauge', channel: 'pressure', unit: 'psi', last: true }),
      );
      await eventually(() =>
        expect(Date.now() * 1000 > startUs + 111_000 && device.receipts.length).toBeGreaterThan(1),
      );
      await runCli(['run', 'stop', '--bench', bench.name, ...site]);
      await eventually(async () => expect(await influx.query('SELECT * FROM samples')).toHaveLength(2000));
      await eventually(async () => expect(await influx.query('SELECT * FROM runs')).not.toEqual([]));
      expect((await runCli(['doctor', ...site, ...direct])).stdout).toMatch(/ok +InfluxDB/);
      await serve.stop();

      const verify = async (flags = direct, env = {}) =>
        JSON.parse((await runCli(['verify', '--json', ...site, ...flags], { env })).stdout);
      const whole = { problems: [], checked: { influx_samples: 2000 } };
      expect(await verify()).toMatchObject(whole);
      expect(await verify(await spoiling(influx, nothing))).toMatchObject({
        problems: [{ message: expect.stringMatching(/nor any later run was compared.*an empty reply/) }],
        checked: { influx_samples: 0 },
      });

      const point = (us, value) => `samples,bench=${bench.name},source=tacho speed_rpm=${value} ${us}000`;
      const body = [point(times[10], 599), point(times[20] + 1, 5)].join('\n');
      await fetch(`${influx.direct}/write?db=benchcert`, { method: 'POST', body });
      await influx.query(`DELETE FROM samples WHERE source = 'tacho' AND time = ${times[30]}000`);
      const at = (us) => `${new Date(Math.floor(us / 1000)).toISOString().slice(0, -1)}${String(us).slice(-3)}Z`;
      expect((await verify()).problems).toEqual([
        {
          area: 'influx',
          subject: 'R00001.1 speed_rpm',
          message: 'against 1000 sealed samples, InfluxDB has 1 altered, 1 missing and 1 extra',
          details: [
            `extra at ${at(times[20] + 1)}: 5 from source tacho`,
            `altered at ${at(times[10])}: sealed 600, InfluxDB has 599`,
            `missing at ${at(times[30])}: sealed 600`,
          ],
        },
      ]);

      const env = { BENCHCERT_DATABASE: 'again' };
      await write({ ...influx.settings, database: 'again' }, 'm v=1 1\n');
      expect((await verify(direct, env)).problems[0].message).toContain('all 1000 samples are missing');
      expect(await runCli(['refill', ...site, ...direct], { env })).toMatchObject({ status: 0 });
      expect(await verify(direct, env)).toMatchObject(whole);
      expect(await influx.query('SELECT * FROM runs', 'again')).toEqual(await influx.query('SELECT * FROM runs'));

      await influx.kill();
      expect((await verify()).problems).toMatchObject([{ message: expect.stringContaining('cannot be reached') }]);
    },
  );
});

test.skipIf(lacks('influxd'))('the proxy for version 3 is as hard to please as Core', async () => {
  const { settings, url } = await startInfluxAs(3, { fileLimit: 1 });
  const ask = (q: string) =>
    fetch(`${url}/query?${new URLSearchParams({ q, db: 'benchcert', chunked: 'true', chunk_size: '1', p: TOKEN })}`);
  const said = async (q: string) => (await ask(q)).text();
  for (const v of [1, 2]) await write(settings, `m,tag=old v=${v} 1000\nm,tag=old v=${v} 2000\nm v=0 ${T0}\n`);
  expect(await said('SELECT v FROM m WHERE time <= 2000')).toMatch(/00.000001Z",1\].*\}\{"results".*00.000002Z",1\]/);
  expect(await said('SELECT v FROM m')).toContain('exceeding the file limit');
  expect(await said('SHOW TAG VALUES FROM m WITH KEY = "tag"')).toBe('');
  expect(await said('SHOW TAG VALUES FROM m WITH KEY = "tag" WHERE time < 1s')).toContain('["tag","old"]');
  expect((await ask('SHOW DATABASES')).headers.has('x-influxdb-version')).toBe(false);
});
