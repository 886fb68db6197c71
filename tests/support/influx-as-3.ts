import { lineOf, type Point, pointsIn } from './influx-points.js';
import type { Answer, Asked, Backend, ProxyOptions } from './influx-proxy.js';

const NS = { ns: 1n, u: 1000n, ms: 10n ** 6n, s: 10n ** 9n, m: 60n * 10n ** 9n, h: 3600n * 10n ** 9n };
const UNITS = { ...NS, d: 24n * NS.h, w: 168n * NS.h };
/** Core keeps a file for each ten minutes of each measurement, and never merges them. */
const FILE_NS = 10n * NS.m;
const NAME = String.raw`"(?:\\.|[^"\\])*"|\w+`;
const FROM = new RegExp(String.raw`\bFROM (?:(${NAME})\.)??(?:(${NAME})\.)?(${NAME})(?= |\)|$)`, 'i');
const TAG_VALUES = new RegExp(`^SHOW TAG VALUES (?:FROM (.+) )?WITH KEY ?= ?(${NAME})(?: WHERE (.+))?$`, 'is');
const BOUND = /\btime"? ?([<>])=? ?(?:'([^']+)'|(now\(\))?(?: ?([+-]?) ?(\d+)([a-z]*))?)/gi;
const UNSUPPORTED = /^(CREATE|DROP|DELETE|ALTER|SHOW SERIES)\b|\b(SLIMIT|SOFFSET)\b/i;

const unquoted = (name: string) => name.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');
const failed = (error: string): Answer => ({ status: 200, body: { results: [{ statement_id: 0, error }] } });
const noDatabase = (db: string) => failed(`Cannot retrieve database: External error: database not found: ${db}`);

/** Whether a statement's conditions on time reach into a file. */
function reaches(statement: string, file: bigint): boolean {
  return [...statement.matchAll(BOUND)].every(([, side, date, now, sign = '', count = '0', unit]) => {
    const base = BigInt(date ? Date.parse(date) : now ? Date.now() : 0) * NS.ms;
    const bound = base + BigInt(sign + count) * UNITS[unit || 'ns'];
    return side === '>' ? (file + 1n) * FILE_NS > bound : file * FILE_NS <= bound;
  });
}

/** Chunks follow each other with nothing between, and an empty result is no chunk. Fractions have 3, 6 or 9 digits. */
const reshaped = (body: string, chunked: boolean): string =>
  body
    .split('\n')
    .filter((chunk) => !chunked || !/^\{"results":\[\{"statement_id":\d+\}\]\}$/.test(chunk))
    .join('')
    .replace(/(?<=\["[\d-]{10}T[\d:]{8}\.)\d+(?=Z")/g, (digits) =>
      digits.padEnd(3 * Math.ceil(digits.length / 3), '0'),
    );

/**
 * How InfluxDB 3 Core 3.10.1 differs from 1.6, after influxdata/influxdb: influxdb3_server/src/http.rs,
 * influxdb3_write, core/iox_v1_query_api and core/iox_query_influxql. Where Core may do either, this does the worse:
 * a field that is written again keeps its old value, and every point is already in a file.
 */
export function influx3(backend: Backend, token: string, { fileLimit = 432 }: ProxyOptions) {
  const written = new Set<string>();
  const tables = new Map<string, { types: Map<string, string>; files: Set<bigint> }>();
  const tableOf = (db: string, measurement: string) => {
    const key = `${db}\n${measurement}`;
    return tables.get(key) ?? tables.set(key, { types: new Map(), files: new Set() }).get(key);
  };

  function typeConflict(db: string, points: readonly Point[]): string | undefined {
    const added = new Map<string, string>();
    for (const { measurement, fields } of points) {
      for (const { key, type } of fields) {
        const first = tableOf(db, measurement).types.get(key) ?? added.get(`${measurement}\n${key}`) ?? type;
        added.set(`${measurement}\n${key}`, first);
        if (first === type) continue;
        const [expected, got] = [first, type].map((name) => `iox::column_type::field::${name}`);
        return `invalid column type for column '${key}', expected ${expected}, got ${got}`;
      }
    }
  }

  async function write(db: string, body: string, api: 1 | 2): Promise<Answer> {
    const { points, unreadable } = pointsIn(body);
    // One bad line costs the whole write.
    const fault = unreadable.length > 0 ? 'No fields were provided' : typeConflict(db, points);
    if (fault) {
      const v1 = { error: 'line protocol parsing error', data: { error_message: fault } };
      const v2 = { code: 'invalid', message: `write buffer error: line protocol parse failed: ${fault}` };
      return { status: 400, body: api === 1 ? v1 : v2 };
    }
    const keyOf = ({ series, timeNs }: Point, field: string) => `${db} ${series} ${timeNs} ${field}`;
    const fresh = points
      .map((point) => ({ ...point, fields: point.fields.filter(({ key }) => !written.has(keyOf(point, key))) }))
      .filter(({ fields }) => fields.length > 0);
    await backend('/query', { q: `CREATE DATABASE "${db}"` });
    const reply = await backend('/write', { db }, fresh.map(lineOf).join(''));
    if (reply.status === 413)
      return { status: 413, body: { code: 'request too large', message: 'max request size exceeded' } };
    for (const point of reply.status === 204 ? fresh : []) {
      const { types, files } = tableOf(db, point.measurement);
      files.add(point.timeNs / FILE_NS);
      for (const { key, type } of point.fields) {
        written.add(keyOf(point, key));
        types.set(key, type);
      }
    }
    return reply;
  }

  /** It reads the points, where 1.6 reads an index. */
  async function tagValues(db: string, from: string, key: string, where: string): Promise<Answer & { body: string }> {
    const reply = await backend('/query', { db, q: `SELECT * FROM ${from} WHERE ${where} GROUP BY ${key} LIMIT 1` });
    const [{ series: found = [], ...result } = {}] = JSON.parse(reply.body).results ?? [];
    if (found.length === 0) return reply;
    const series = [...new Set(found.map(({ name }) => name))].map((name) => ({
      name,
      columns: ['key', 'value'],
      values: found
        .filter((one) => one.name === name)
        .flatMap(({ tags }) => Object.entries(tags).filter(([, value]) => value)),
    }));
    return { status: 200, body: JSON.stringify({ results: [{ ...result, series }] }) };
  }

  async function query(params: URLSearchParams): Promise<Answer> {
    const db = params.get('db');
    let q = params.get('q');
    const [unsupported] = UNSUPPORTED.exec(q.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g, '')) ?? [];
    if (unsupported) return failed(`datafusion error: This feature is not implemented: ${unsupported}`);

    // A retention policy is part of a database's name, and is passed over unless the database is named with it.
    const [source, database, policy, measurement] = FROM.exec(q) ?? [];
    if (database && !/^"?(autogen|default)"?$/.test(policy))
      return noDatabase(`${unquoted(database)}/${unquoted(policy)}`);
    params.delete('rp');
    if (policy && !database) q = q.replace(source, () => `FROM ${measurement}`);

    const [, from = '/./', key, given] = TAG_VALUES.exec(q) ?? [];
    const lookBack = key && q.search(BOUND) < 0 ? ['time >= now() - 1d'] : [];
    const files = measurement && (key || /^SELECT/i.test(q)) ? [...tableOf(db, unquoted(measurement)).files] : [];
    if (files.filter((file) => reaches([q, ...lookBack].join(' '), file)).length > fileLimit) {
      return failed(
        `datafusion error: External error: Query would scan ${fileLimit} Parquet files, exceeding the file limit.`,
      );
    }

    const reply = key
      ? await tagValues(db, from, key, [...(given ? [`(${given})`] : []), ...lookBack].join(' AND '))
      : await backend('/query', { ...Object.fromEntries(params), q });
    // Every error of a statement comes inside a 200.
    if (reply.status === 400) return failed(`error in InfluxQL statement: ${JSON.parse(reply.body).error}`);
    if (reply.body.includes('"error":"database not found')) return noDatabase(db);
    return { status: reply.status, body: reshaped(reply.body, params.get('chunked') === 'true') };
  }

  async function route({ path, params, body, token: given }: Asked): Promise<Answer> {
    if (given !== token) return { status: 401, body: { error: 'the request was not authenticated' } };
    if (path === '/query') return query(params);
    if (path === '/write') return write(params.get('db'), body, 1);
    if (path === '/api/v2/write') return write(params.get('bucket'), body, 2);
    if (path !== '/ping') return { status: 404, body: 'not found' };
    const headers = { 'x-influxdb-build': 'Core', 'x-influxdb-version': '3.10.1' };
    return { status: 200, body: { version: '3.10.1' }, headers };
  }
  return async (asked: Asked): Promise<Answer> => {
    const answer = await route(asked);
    return { ...answer, headers: { ...answer.headers, 'cluster-uuid': '00000000-0000-4000-8000-000000000003' } };
  };
}
