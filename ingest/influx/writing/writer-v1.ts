import type { InfluxSettings } from '../../../core/site/site.js';
import { Refusal, type Reply, request } from '../http.js';
import { quoteIdentifier } from '../influxql.js';
import { writeAll } from './write-replies.js';
import type { InfluxWriter, Lines, WriteOutcome } from './writer.js';

const lacksDatabase = (error: unknown): boolean =>
  error instanceof Refusal && error.reply.status === 404 && error.reply.body.includes('database not found');

/** Writes through the 1.x API, and creates the database when the server says that it is missing. */
export class InfluxV1Writer implements InfluxWriter {
  constructor(private readonly settings: InfluxSettings) {}

  write(lines: Lines, signal: AbortSignal): Promise<WriteOutcome> {
    return writeAll(lines, { settings: this.settings, signal, post: (part, own) => this.post(part, own) });
  }

  private async post(lines: Lines, signal: AbortSignal): Promise<Reply> {
    const { database } = this.settings;
    const send = async (path: string, query: object, body?: Lines): Promise<Reply> => {
      const response = await request(this.settings, { method: 'POST', path, query, body, signal });
      return { status: response.resume().statusCode ?? 0, body: '' };
    };
    // No precision is named: nanoseconds are the default of every version, and their spelling is not.
    const write = () => send('/write', { db: database }, lines);
    try {
      return await write();
    } catch (error) {
      if (!lacksDatabase(error)) throw error;
      // Only an administrator may create it. For anyone else the trouble is the database, not the login.
      await send('/query', { q: `CREATE DATABASE ${quoteIdentifier(database)}` }).catch((failure) => {
        throw failure instanceof Refusal && failure.reply.status < 500 ? error : failure;
      });
      return write();
    }
  }
}
