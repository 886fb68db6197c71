import { pointsIn } from './influx-points.js';
import type { Answer, Asked, Backend, ProxyOptions } from './influx-proxy.js';

const refusal = (status: number, code: string, message: string): Answer => ({ status, body: { code, message } });

/**
 * How InfluxDB 2.7.12 differs from 1.6, after influxdata/influxdb: http/write_handler.go, http/points, http/legacy
 * and v1/coordinator. Each bucket is a database of the same name, as its own mapping makes it.
 */
export async function influx2(backend: Backend, token: string, { buckets = ['benchcert'] }: ProxyOptions) {
  for (const bucket of buckets) await backend('/query', { q: `CREATE DATABASE "${bucket}"` });

  async function write(db: string, body: string): Promise<Answer> {
    if (!buckets.includes(db)) return refusal(404, 'not found', `bucket "${db}" not found`);
    // A line that cannot be parsed costs the whole write. One of the wrong type costs only itself.
    const [unreadable] = pointsIn(body).unreadable;
    if (unreadable) return refusal(400, 'invalid', `unable to parse '${unreadable}': invalid field format`);
    const reply = await backend('/write', { db }, body);
    if (reply.status === 413)
      return refusal(413, 'request too large', 'unable to read data: points batch is too large');
    if (reply.status !== 400) return reply;
    return refusal(422, 'unprocessable entity', `failure writing points to database: ${JSON.parse(reply.body).error}`);
  }

  async function query(params: URLSearchParams): Promise<Answer> {
    const [unsupported] = /^(CREATE|DROP) DATABASE/i.exec(params.get('q')) ?? [];
    if (unsupported) {
      return { status: 200, body: { results: [{ statement_id: 0, error: `not implemented: ${unsupported}` }] } };
    }
    const reply = await backend('/query', Object.fromEntries(params));
    if (reply.status !== 400) return reply;
    return refusal(400, 'invalid', JSON.parse(reply.body).error.replace('error parsing', 'failed to parse'));
  }

  async function route({ path, params, body, token: given }: Asked): Promise<Answer> {
    if (path === '/ping') return { status: 204 };
    if (given !== token) return refusal(401, 'unauthorized', 'unauthorized access');
    if (path === '/query') return query(params);
    if (path === '/write') return write(params.get('db'), body);
    if (path !== '/api/v2/write') return refusal(404, 'not found', 'path not found');
    if (!params.get('org')) return refusal(400, 'invalid', 'Please provide either orgID or org');
    return write(params.get('bucket'), body);
  }

  return async (asked: Asked): Promise<Answer> => ({
    ...(await route(asked)),
    headers: { 'x-influxdb-build': 'OSS', 'x-influxdb-version': 'v2.7.12' },
  });
}
