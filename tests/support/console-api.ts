import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startCli } from './cli.js';
import { tempFolder } from './temp.js';

/** A client that, unlike fetch, sends any header it is given. An object goes as JSON. */
export function apiAt(url: string) {
  const call = (method: string, path: string, body?, headers = {}) =>
    new Promise((resolve, reject) => {
      const isJson = body !== undefined && !Buffer.isBuffer(body);
      const all = { ...(isJson && { 'content-type': 'application/json' }), ...headers };
      request(url, { method, path, headers: all, agent: false }, async (reply) => {
        const bytes = Buffer.concat(await reply.toArray());
        const json = reply.headers['content-type']?.includes('json') ? JSON.parse(bytes.toString()) : undefined;
        resolve({ status: reply.statusCode, headers: reply.headers, bytes, json });
      })
        .on('error', reject)
        .end(isJson ? JSON.stringify(body) : body);
    });

  /** Gathers the server-sent events until the test ends. */
  const listen = (bench: string) => {
    const events = { status: [], samples: [], run: [] };
    const asked = request(`${url}api/events?bench=${bench}`, { agent: false }, (reply) => {
      let rest = '';
      reply.setEncoding('utf8').on('data', (text) => {
        const blocks = (rest + text).split('\n\n');
        rest = blocks.pop();
        for (const [, name, data] of blocks.map((block) => /^event: (\w+)\ndata: (.*)$/.exec(block) ?? []))
          events[name]?.push(JSON.parse(data));
      });
    });
    asked.on('error', () => {}).end();
    onTestFinished(() => void asked.destroy());
    return events;
  };

  return {
    get: (path: string, headers = {}) => call('GET', path, undefined, headers),
    post: (path: string, body = {}, headers = {}) => call('POST', path, body, headers),
    listen,
  };
}

/** `serve` in a folder of its own, with its broker and its console on free ports. */
export async function startServe(args: string[], { config = '', files = {}, env = {} } = {}) {
  const [cwd, temp] = [tempFolder(), tempFolder()];
  const all = { ...files, 'benchcert.yaml': `version: 1\nbroker: { embedded_port: 0 }\n${config}` };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(cwd, name), text);
  const cli = startCli(['serve', '--port', '0', ...args], { cwd, env: { TMPDIR: temp, ...env } });
  const [, broker, url] = await cli.waitFor(/Broker +(\S+).*Console +(\S+)\n/s);
  return { cli, cwd, temp, broker, url, api: apiAt(url) };
}
