import fc from 'fast-check';
import { expect, test } from 'vitest';
import { request } from '../../ingest/influx/http.js';
import { InfluxReader, quoteIdentifier, quoteString, timeBetween } from '../../ingest/influx/reader.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { makeCertificates } from '../support/certificates.js';
import { startScripted } from '../support/scripted-http.js';
import { freePort, lacks, startInflux } from '../support/servers.js';

const T0 = 1_700_000_000_000_000_001n;
const write = (settings, lines) => writerFor(settings).write(lines, new AbortController().signal);

test.skipIf(lacks('influxd'))(
  'times come back to the nanosecond, over chunks, and quoted text stays text',
  async () => {
    const settings = { url: (await startInflux()).url, database: 'benchcert' };
    const reader = new InfluxReader(settings);
    expect((await reader.check()).status).toBe('missing-database');
    await write(settings, Array.from({ length: 20_001 }, (_, i) => `m,s=ñ v=${i} ${T0 + BigInt(i)}\n`).join(''));
    expect(await reader.check()).toEqual({ status: 'ok', version: expect.any(String) });

    const rows = await reader.query(`SELECT v FROM m WHERE ${timeBetween(T0, T0 + 19_999n)} GROUP BY s`);
    expect(rows).toHaveLength(20_000);
    expect(
      rows.filter(({ timeNs, values }, i) => timeNs !== T0 + BigInt(i) || values.v !== i || values.s !== 'ñ'),
    ).toEqual([]);
    await expect(reader.query('SELECT mean(v), v FROM m')).rejects.toThrow(/mixing aggregate/);

    const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'\\"\' ;-nñ\n'), minLength: 1 }), {
      seed: 1,
      numRuns: 40,
    });
    for (const text of texts) {
      const where = `${quoteString(text)} = ${quoteString(text)} AND ${timeBetween(T0, T0)}`;
      const [row] = await reader.query(`SELECT v AS ${quoteIdentifier(text)} FROM m WHERE ${where}`);
      expect(row.values).toEqual({ [text]: 0 });
    }
    await write(settings, `notes text="it's \\\\ \\"ñ\\"" 1\n`);
    expect(await reader.query(`SELECT * FROM notes WHERE text = ${quoteString('it\'s \\ "ñ"')}`)).toHaveLength(1);
  },
);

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

test('the token goes in as the password, and every spelling of a time is exact', async () => {
  const times = ['2023-11-14T22:13:20Z', '2023-11-14T22:13:20.000000001', '2023-11-14T17:13:20.5-05:00'];
  const reader = await readerOf(({ headers }) =>
    headers.authorization === `Basic ${btoa('benchcert:T')}` ? [200, times.map((time) => chunk(time)).join('')] : [401],
  );
  expect((await reader.query('SELECT v FROM m')).map(({ timeNs }) => timeNs - T0)).toEqual([-1n, 0n, 499_999_999n]);
});

const TIME = '2023-11-14T22:13:20Z';
test.each([
  ['incomplete', /only part/, [200, chunk(TIME, { partial: true })]],
  ['failed', /max-select-point/, [200, `${chunk(TIME)}{"results":[{"error":"max-select-point limit exceeed"}]}`]],
  ['failed', /file limit/, [500, 'Query would exceed file limit of 432 parquet files']],
  ['missing-database', /no database d/, [200, { results: [{ statement_id: 0, error: 'database not found: d' }] }]],
  ['missing-database', /no database d/, [404, { error: 'query error: database not found: d' }]],
  ['unauthorised', /refused the login/, [401, { code: 'unauthorized', message: 'unauthorized access' }]],
  ['unreachable', /503/, [503]],
  ['not-influx', /check the URL/, [200, '<html>\n</html>']],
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
