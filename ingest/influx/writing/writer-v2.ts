import { HttpError, InfluxDB } from '@influxdata/influxdb-client';
import { serverOf } from '../../../core/site/server.js';
import type { InfluxSettings } from '../../../core/site/site.js';
import { type Reply, TIMEOUT_MS } from '../http.js';
import { writeAll } from './write-replies.js';
import type { InfluxWriter, Lines, WriteOutcome } from './writer.js';

/**
 * Writes through the v2 API, to InfluxDB 2.x and 3. It uses the client's transport and not its WriteApi, whose buffer
 * and retries drop lines, and which cannot be aborted.
 */
export class InfluxV2Writer implements InfluxWriter {
  constructor(private readonly settings: InfluxSettings) {}

  write(lines: Lines, signal: AbortSignal): Promise<WriteOutcome> {
    return writeAll(lines, { settings: this.settings, signal, post: (part, own) => this.post(part, own) });
  }

  private post(lines: Lines, signal: AbortSignal): Promise<Reply> {
    const { url, user, password, tls } = serverOf(this.settings);
    const { transport } = new InfluxDB({ url, token: password, timeout: TIMEOUT_MS, transportOptions: tls });
    const { database, org } = this.settings;
    const query = new URLSearchParams({ ...(org && { org }), bucket: database, precision: 'ns' });
    const headers: Record<string, string> = { 'content-type': 'text/plain; charset=utf-8' };
    // VictoriaMetrics and proxies take a user and a password where InfluxDB takes a token.
    if (user) headers.authorization = `Basic ${Buffer.from(`${user}:${password ?? ''}`).toString('base64')}`;

    return new Promise((resolve, reject) => {
      let status = 0;
      transport.send(
        `/api/v2/write?${query}`,
        lines.toString(),
        { method: 'POST', headers, signal },
        {
          responseStarted(_, code = 0) {
            status = code;
          },
          complete: () => resolve({ status, body: '' }),
          error(error) {
            if (!(error instanceof HttpError)) return reject(error);
            const retryAfter = error.headers?.['retry-after']?.toString();
            resolve({ status: error.statusCode, body: error.body ?? '', retryAfter });
          },
        },
      );
    });
  }
}
