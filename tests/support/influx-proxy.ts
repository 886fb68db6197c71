import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InfluxSettings } from '../../core/site/site.js';
import { influx2 } from './influx-as-2.js';
import { influx3 } from './influx-as-3.js';
import { startScripted } from './scripted-http.js';
import { startInflux, type TestInflux } from './servers.js';
import { tempFolder } from './temp.js';

export const VERSIONS = [1, 2, 3] as const;
export const TOKEN = 'c2VjcmV0-token==';

export interface Asked {
  readonly path: string;
  /** From the URL, and from a form in the body. */
  readonly params: URLSearchParams;
  readonly body: string;
  /** From a `Token` or `Bearer` header, or as the password. */
  readonly token?: string;
}

export interface Answer {
  readonly status: number;
  /** Anything but text is sent as JSON. */
  readonly body?: string | object;
  readonly headers?: Record<string, string>;
}

/** Posts to the real InfluxDB 1.6. */
export type Backend = (
  path: string,
  params: Record<string, string>,
  body?: string,
) => Promise<Answer & { body: string }>;

export interface ProxyOptions {
  /** Added to the real server's [http] section. */
  readonly httpConfig?: string;
  /** The buckets that version 2 starts with. */
  readonly buckets?: readonly string[];
  /** Version 3's `--query-file-limit`. */
  readonly fileLimit?: number;
}

export interface InfluxOfVersion extends TestInflux {
  /** For a reader or a writer, with the token. */
  readonly settings: InfluxSettings;
  /** The same for a command: `--config FILE`. */
  readonly flags: string[];
  /** The URL of the real server. `query`, `kill` and `restart` go straight to it too. */
  readonly direct: string;
}

function tokenIn(authorization = ''): string | undefined {
  const [scheme, value] = authorization.split(' ');
  return scheme === 'Basic' ? atob(value).split(':').at(-1) : value;
}

async function startProxy(version: 2 | 3, direct: string, options: ProxyOptions): Promise<string> {
  const backend: Backend = async (path, params, body) => {
    const reply = await fetch(`${direct}${path}?${new URLSearchParams(params)}`, { method: 'POST', body });
    return { status: reply.status, body: await reply.text() };
  };
  const answer = version === 2 ? await influx2(backend, TOKEN, options) : influx3(backend, TOKEN, options);
  const { url } = await startScripted(({ url, headers, body }, response) => {
    const form = headers['content-type']?.includes('urlencoded') && url.pathname === '/query';
    const params = new URLSearchParams([...url.searchParams, ...new URLSearchParams(form ? body : '')]);
    answer({ path: url.pathname, params, body, token: params.get('p') ?? tokenIn(headers.authorization) }).then(
      ({ status, body = '', headers }) => {
        response.writeHead(status, { 'content-type': 'application/json', ...headers });
        response.end(typeof body === 'string' ? body : JSON.stringify(body));
      },
      () => response.destroy(),
    );
  });
  return url;
}

/**
 * A real InfluxDB 1.6: as it is for version 1, and for 2 and 3 behind a proxy that reshapes requests and replies as
 * their source does. Storing points and running queries is always the work of 1.6.
 */
export async function startInfluxAs(version: 1 | 2 | 3, options: ProxyOptions = {}): Promise<InfluxOfVersion> {
  const real = await startInflux(options.httpConfig);
  const url = version === 1 ? real.url : await startProxy(version, real.url, options);
  const server = { url, version, database: 'benchcert', ...(version === 2 && { org: 'El taller' }) };
  const folder = tempFolder();
  const [config, token_file] = [join(folder, 'site.yaml'), join(folder, 'token')];
  writeFileSync(token_file, TOKEN, { mode: 0o600 });
  writeFileSync(config, JSON.stringify({ version: 1, influx: { ...server, ...(version > 1 && { token_file }) } }));
  const settings = { ...server, ...(version > 1 && { password: TOKEN }) };
  return { ...real, url, port: Number(new URL(url).port), direct: real.url, settings, flags: ['--config', config] };
}
