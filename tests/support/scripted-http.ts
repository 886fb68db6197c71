import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback. `script` gives `[status, body, headers]`, or nothing if it answers by itself. */
export async function startScripted(script) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const seen = { url: new URL(request.url, 'http://127.0.0.1'), headers: request.headers, body };
    requests.push(seen);
    const reply = script(seen, response);
    if (!reply) return;
    const [status, content = '', headers = {}] = reply;
    const json = typeof content !== 'string';
    response.writeHead(status, { ...(json && { 'content-type': 'application/json' }), ...headers });
    response.end(json ? JSON.stringify(content) : content);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
