import { expect, test } from 'vitest';
import { request } from '../../ingest/influx/http.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { makeCertificates } from '../support/certificates.js';
import { startScripted } from '../support/scripted-http.js';
import { freePort, lacks, startInflux } from '../support/servers.js';

const T0 = 1_700_000_000_000_000_001n;
const write = (settings, lines) => writerFor(settings).write(lines, new AbortController().signal);

test.skipIf(lacks('influxd', 'openssl'))('over HTTPS with a login, each way of failing is told apart', async () => {
  const { path, trust: tls } = makeCertificates();
  const { port } = await startInflux(`auth-enabled = true\nhttps-enabled = true
https-certificate = "${path('server.crt')}"\nhttps-private-key = "${path('server.key')}"`);
  const server = { url: `https://127.0.0.1:${port}`, tls, database: 'benchcert' };
  const admin = { ...server, user: 'admin', password: 'contraseña:%1' };
  const lab = { ...server, user: 'lab', password: 'lab-secret' };
  const manage = async (who, q) => (await request(who, { method: 'POST', path: '/query', query: { q } })).toArray();
  await manage(server, `CREATE USER admin WITH PASSWORD '${admin.password}' WITH ALL PRIVILEGES`);
  await manage(admin, "CREATE USER lab WITH PASSWORD 'lab-secret'");
  const check = (settings) => new InfluxReader(settings).check();

  expect((await check(admin)).status).toBe('missing-database');
  expect((await write(lab, 'm v=1 1\n')).reason).toMatch(/database not found.*has been created/);
  expect(await write(admin, 'm v=1 1\n')).toEqual({ status: 'accepted' });
  expect(await new InfluxReader(admin).query('SELECT v FROM m')).toEqual([
    { measurement: 'm', timeNs: 1n, values: { v: 1 } },
  ]);

  for (const [settings, status, words] of [
    [server, 'unauthorised', /wants a password or token/],
    [lab, 'unauthorised', /not authorized/],
    [{ ...admin, password: 'wrong-secret' }, 'unauthorised', /refused the login/],
    [{ ...admin, tls: undefined }, 'unreachable', /not trusted.*ca_file/],
  ]) {
    const [checked, written] = [await check(settings), await write(settings, 'm v=2 2\n')];
    expect(checked).toEqual({ status, message: expect.stringMatching(words) });
    expect(written).toMatchObject({ status: 'retry', reason: expect.stringMatching(words) });
    expect(checked.message + written.reason).not.toMatch(/secret|contraseña/);
  }
  // 1.6 has no /api/v2, so a 404 shows that the second writer got through TLS.
  expect((await write({ ...admin, version: 3 }, 'm v=2 2\n')).reason).toMatch(/404.*influx.version/);
  expect((await write({ ...admin, version: 3, tls: undefined }, 'm v=2 2\n')).reason).toMatch(/not trusted/);
});

const chunk = (time, more = {}) =>
  `${JSON.stringify({ results: [{ series: [{ name: 'm', columns: ['time', 'v'], values: [[time, 1]], ...more }] }] })}\r\n`;
const readerOf = async (script) =>
  new InfluxReader({ url: (await startScripted(script)).url, database: 'd', password: 'T' });

test('every spelling of a time is exact', async () => {
  const times = ['2023-11-14T22:13:20Z', '2023-11-14T22:13:20.000000001', '2023-11-14T17:13:20.5-05:00'];
  const reader = await readerOf(() => [200, times.map((time) => chunk(time)).join('')]);
  expect((await reader.query('SELECT v FROM m')).map(({ timeNs }) => timeNs - T0)).toEqual([-1n, 0n, 499_999_999n]);
});

const TIME = '2023-11-14T22:13:20Z';
test.each([
  ['incomplete', /only part/, [200, chunk(TIME, { partial: true })]],
  ['failed', /max-select-point/, [200, `${chunk(TIME)}{"results":[{"error":"max-select-point limit exceeed"}]}`]],
  ['failed', /file limit/, [500, 'Query would exceed file limit of 432 parquet files']],
  ['missing-database', /no database d/, [404, { error: 'query error: database not found: d' }]],
  ['unreachable', /503/, [503]],
  ['not-influx', /check the URL/, [200, '<html>\n</html>']],
  ['not-influx', /check the URL/, [200]],
  ['not-influx', /check the URL/, [204]],
  ['not-influx', /check the URL/, [200, { status: 'ok' }]],
  ['not-influx', /check the URL/, [200, { results: [] }]],
  ['not-influx', /check the URL/, [200, { results: [{ id: 7 }] }]],
  ['not-influx', /check the URL/, [404, '404 page not found']],
])('a reply is %s: %s', async (status, words, reply) => {
  expect(await (await readerOf(() => reply)).check()).toEqual({ status, message: expect.stringMatching(words) });
});

test('a reply cut between chunks is never taken for the whole, and no server is unreachable', async () => {
  const reader = await readerOf((_, response) => void response.write(chunk(TIME), () => response.destroy()));
  await expect(reader.query('SELECT v FROM m')).rejects.toMatchObject({ problem: 'incomplete' });
  const nobody = new InfluxReader({ url: `http://127.0.0.1:${await freePort()}`, database: 'd' });
  expect((await nobody.check()).status).toBe('unreachable');
});

test('from version 3, only a reply that is known to be whole and empty means no rows', async () => {
  const problemOf = async (answer, ping = [200, '', { 'x-influxdb-version': '3.10.1' }]) =>
    (await (await readerOf(({ url }, response) => (url.pathname === '/ping' ? ping : answer(response)))).check())
      .status;
  expect(await problemOf(() => [200])).toBe('ok');
  expect(await problemOf(() => [204])).toBe('incomplete');
  expect(await problemOf(() => [200], [503])).toBe('unreachable');
  const begin = (headers) => (response) => void response.socket.end(`HTTP/1.1 200 OK\r\n${headers}\r\n`);
  expect(await problemOf(begin('transfer-encoding: chunked\r\n'))).toBe('incomplete');
  expect(await problemOf(begin(''))).toBe('incomplete');
});

test('a letter whose bytes arrive apart is read whole', async () => {
  const bytes = Buffer.from(chunk(TIME, { tags: { s: 'ñ𝜔' } }));
  const send = (response, i) =>
    i < bytes.length ? response.write(bytes.subarray(i, i + 1), () => send(response, i + 1)) : response.end();
  const reader = await readerOf((_, response) => void send(response, 0));
  expect(await reader.query('SELECT v FROM m')).toMatchObject([{ values: { s: 'ñ𝜔', v: 1 } }]);
});
