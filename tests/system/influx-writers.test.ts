import { describe, expect, test } from 'vitest';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { encodeColumns } from '../../ingest/influx/writing/line-protocol.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { startScripted } from '../support/scripted-http.js';
import { eventually, freePort, lacks, startVictoria } from '../support/servers.js';

const TOKEN = 'c2VjcmV0-token==';
const numbered = (count, line = (i) => `m v=${i} ${i}`) => Array.from({ length: count }, (_, i) => `${line(i)}\n`);
const linesIn = (body) => body.match(/.*\n/g);

describe.each([1, 2])('the writer for version %i', (version) => {
  const write = (url, lines, more = {}, signal = new AbortController().signal) =>
    writerFor({ url, version, database: 'benchcert', org: 'El taller', ...more }).write(
      [lines].flat().join(''),
      signal,
    );
  async function scripted(script, lines = numbered(1)) {
    const { url, requests } = await startScripted(script);
    return { outcome: await write(url, lines, { password: TOKEN }), requests };
  }

  const START_US = 1_700_000_000_000_001;
  const values = Array.from({ length: 2000 }, (_, i) => i / 4 - 100);
  const timesUs = values.map((_, i) => START_US + 1000 * i);
  const samples = encodeColumns('samples', { source: 'a b,ñ' }, timesUs, [{ field: 'p_bar', values }]);

  test.skipIf(lacks('victoria-metrics'))('on VictoriaMetrics: a login, and points to the millisecond', async () => {
    const { url } = await startVictoria('-httpAuth.username=lab', `-httpAuth.password=${TOKEN}`);
    expect(await write(url, samples)).toMatchObject({ status: 'retry', reason: expect.stringMatching(/the login/) });
    const login = { user: 'lab', password: TOKEN };
    expect(await write(url, samples, login)).toEqual({ status: 'accepted' });
    const get = (path) => fetch(url + path, { headers: { authorization: `Basic ${btoa(`lab:${TOKEN}`)}` } });
    await eventually(async () => {
      await get('/internal/force_flush');
      expect(await (await get('/api/v1/export?match[]=samples_p_bar')).json()).toMatchObject({
        metric: { source: 'a b,ñ' },
        values,
        timestamps: timesUs.map((us) => Math.floor(us / 1000)),
      });
    });
    expect((await new InfluxReader({ url, database: 'benchcert', ...login }).check()).status).toBe('no-influxql');
  });

  test('the token travels in a header, and never in the URL', async () => {
    const [{ url, headers }] = (await scripted(() => [204])).requests;
    expect([url.pathname + url.search, headers.authorization]).toEqual(
      version === 1
        ? ['/write?db=benchcert', `Basic ${btoa(`benchcert:${TOKEN}`)}`]
        : ['/api/v2/write?org=El+taller&bucket=benchcert&precision=ns', `Token ${TOKEN}`],
    );
  });

  test.each([
    [200, '<html>some other server</html>', /really InfluxDB/],
    [400, 'Client sent an HTTP request to an HTTPS server.', /HTTPS/],
    [400, { code: 'invalid', message: 'Please provide either orgID or org' }, /orgID/],
    [400, { error: 'partial write: max-series-per-database limit exceeded: (1000000) dropped=9' }, /max-series/],
    [401, { code: 'unauthorized', message: `token ${TOKEN} is unknown` }, /refused the login: 401 token \*\*\* is/],
    [403, { error: 'user is not authorized to write' }, /refused the login/],
    [404, { code: 'not found', message: 'bucket "benchcert" not found' }, /benchcert has been created/],
    [413, '', /even one point/],
    [400, { message: 'line protocol parse failed: Update to schema would exceed number of columns' }, /exceed/],
    [422, { error: 'Update to schema would exceed number of tables limit of 2000 tables' }, /exceed/],
    [429, '', /429/],
    [500, { error: 'engine: cache-max-memory-size exceeded' }, /cache-max-memory-size/],
    [503, '', /503/],
  ])('after %i %j every point is kept for a retry', async (status, body, reason) => {
    const { outcome, requests } = await scripted(() => [status, body]);
    expect(outcome).toMatchObject({ status: 'retry', reason: expect.stringMatching(reason), rest: 'm v=0 0\n' });
    expect(requests).toHaveLength(1);
  });

  test.each([429, 503])('Retry-After is read from a %i, as seconds or as a date', async (status) => {
    const waitFor = async (value) => (await scripted(() => [status, '', { 'retry-after': value }])).outcome.afterMs;
    expect(await waitFor('7')).toBe(7000);
    expect(await waitFor(new Date(Date.now() + 600_000).toUTCString())).toBeGreaterThan(500_000);
    expect(await waitFor('soon')).toBeUndefined();
  });

  test.each([
    [422, { message: 'failure writing points to database: partial write: points beyond retention policy dropped=1' }],
    [400, { error: 'partial write of line protocol occurred', data: [{ line_number: 2, error_message: 'bad type' }] }],
  ])('a partial write, %i %j, is not sent again', async (status, body) => {
    const { outcome, requests } = await scripted(() => [status, body], numbered(9));
    expect([outcome.status, requests.length]).toEqual(['rejected', 1]);
  });

  /** Stores a batch only if no line of it is bad. */
  const allOrNothing =
    (stored, refusal) =>
    ({ body }) => {
      if (body.includes('bad')) return refusal;
      stored.push(...linesIn(body));
      return [204];
    };
  const WHOLE_REFUSALS = [
    [400, { code: 'invalid', message: "unable to parse 'partial write bad': invalid field format" }],
    [400, { error: 'parsing failed for write_lp endpoint', data: { line_number: 2, error_message: 'bad type' } }],
    [400, { code: 'invalid', message: 'write buffer error: parsing for line protocol failed' }],
    [400, { code: 'invalid', message: 'no data written, errors encountered on line(s): line 2' }],
  ];

  test.each(WHOLE_REFUSALS)('a batch refused whole, %i %j, loses only its bad points', async (...refusal) => {
    const lines = numbered(40, (i) => `m v=${i % 17 === 3 ? 'bad' : i} ${i}`);
    const stored = [];
    expect((await scripted(allOrNothing(stored, refusal), lines)).outcome.status).toBe('rejected');
    expect(stored.sort()).toEqual(lines.filter((line) => !line.includes('bad')).sort());
  });

  test('good lines between the lines of a bad field go in one write', async () => {
    const lines = numbered(20, (i) => `m ${i % 2 ? 'bad' : 'v'}=${i} ${i}`);
    const { requests } = await scripted(allOrNothing([], WHOLE_REFUSALS[1]), lines);
    expect(requests.filter(({ body }) => !body.includes('bad')).map(({ body }) => linesIn(body).length)).toEqual([10]);
  });

  test('a split write that is interrupted says exactly what is left', async () => {
    const [lines, stored] = [numbered(64, (i) => `m v=${i === 0 ? 'bad' : i} ${i}`), []];
    const store = allOrNothing(stored, WHOLE_REFUSALS[1]);
    const { outcome } = await scripted((request) => (stored.length >= 48 ? [429] : store(request)), lines);
    expect(outcome.status).toBe('retry');
    expect([...stored, ...linesIn(outcome.rest)].sort()).toEqual(lines.sort());
  });

  test('no server, a reply cut short and a stop all end in a retry', async () => {
    expect((await write(`http://127.0.0.1:${await freePort()}`, numbered(1))).status).toBe('retry');
    const cut = (_, response) => void response.writeHead(400).write('{"err', () => response.destroy());
    expect((await scripted(cut)).outcome.status).toBe('retry');
    const stopper = new AbortController();
    const silent = await startScripted(() => stopper.abort());
    expect((await write(silent.url, numbered(1), {}, stopper.signal)).status).toBe('retry');
  });
});
