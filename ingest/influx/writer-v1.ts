// InfluxDB.writePoints encodes each point itself, slowly. Its connection pool takes ready-made lines.
import { type IPoolRequestOptions, Pool, RequestError } from 'influx/lib/src/pool.js';
import { messageOf } from '../../core/errors.js';
import type { InfluxSettings } from '../../core/site.js';
import { type InfluxWriter, type WriteOutcome, writeInHalves } from './writer.js';

const TIMEOUT_MS = 30_000;

/** A 400 can also come from a proxy or a wrong scheme, and then the points are not to blame. */
const BAD_POINTS = /partial write|unable to parse|field type conflict/;

/** The forwarder does the waiting, so the pool must never set its one host aside. */
const NO_BACKOFF = { getDelay: () => 0, next: () => NO_BACKOFF, reset: () => NO_BACKOFF };

const statusOf = (error: unknown) => (error instanceof RequestError ? error.res.statusCode : undefined);

/** Writes through the 1.x API, and creates the database when the server says that it is missing. */
export class InfluxV1Writer implements InfluxWriter {
  constructor(private readonly settings: InfluxSettings) {}

  async write(lines: string, signal: AbortSignal): Promise<WriteOutcome> {
    const { database } = this.settings;
    // No precision is named: nanoseconds are the default of every version, and their spelling is not.
    const send = () => this.post({ path: '/write', query: { db: database }, body: lines }, signal);
    try {
      await send().catch(async (error) => {
        if (statusOf(error) !== 404 || !/database not found/.test(messageOf(error))) throw error;
        await this.post({ path: '/query', query: { q: `CREATE DATABASE "${database}"` } }, signal);
        await send();
      });
      return { status: 'accepted' };
    } catch (error) {
      if (statusOf(error) === 413) return writeInHalves(this, lines, signal);
      const reason = messageOf(error).trim().slice(0, 400) || 'no connection';
      const refused = [400, 422].includes(statusOf(error) ?? 0) && BAD_POINTS.test(reason);
      return { status: refused ? 'rejected' : 'retry', reason };
    }
  }

  private post(request: Omit<IPoolRequestOptions, 'method'>, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { origin, pathname, username, password } = new URL(this.settings.url);
    const auth = username || password ? decodeURIComponent(`${username}:${password}`) : undefined;
    const pool = new Pool({ backoff: NO_BACKOFF, maxRetries: 0, requestTimeout: TIMEOUT_MS });
    pool.addHost(origin + pathname.replace(/\/$/, ''));

    const cancel = new AbortController();
    const onStop = () => cancel.abort(new Error('stopped'));
    signal.addEventListener('abort', onStop);
    const timer = setTimeout(() => cancel.abort(new Error('no answer in time')), TIMEOUT_MS);
    return new Promise<void>((resolve, reject) => {
      // The pool never calls back when an error's body is cut short.
      cancel.signal.addEventListener('abort', () => reject(cancel.signal.reason));
      pool.stream({ ...request, method: 'POST', auth, signal: cancel.signal }, (error, reply) => {
        if (error) return reject(error);
        reply.resume();
        // Any web server answers 200. Only 204 says that the points are stored.
        if (request.path !== '/write' || reply.statusCode === 204) resolve();
        else reject(new Error(`it answered ${reply.statusCode} instead of 204; is this URL really InfluxDB?`));
      });
    }).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener('abort', onStop);
    });
  }
}
