import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { type BenchBackend, benchAmong, Refusal } from './backend.js';
import { type Events, MAX_LISTENERS } from './events.js';
import * as requests from './requests.js';
import { type OnBench, read, readQuery, whileConnected } from './requests.js';

export function addBenchRoutes(app: FastifyInstance, benches: BenchBackend, events: Events): void {
  const stateOf = (name: string) => benchAmong(benches.status().benches, ({ bench }) => bench, name);
  const announced = <T>(reply: T): T => {
    events.sendStatus();
    return reply;
  };

  app.get('/api/status', async () => benches.status());
  app.get('/api/benches', async () => benches.list());
  app.get<OnBench>('/api/benches/:bench', async ({ params }) =>
    benchAmong(benches.list(), ({ name }) => name, params.bench),
  );
  app.get<OnBench>('/api/benches/:bench/status', async ({ params }) => stateOf(params.bench));
  app.post<OnBench>('/api/benches/:bench/plan', async ({ params, body }) =>
    benches.plan(params.bench, read(requests.plan, body)),
  );
  app.post<OnBench>('/api/benches/:bench/start', async ({ params, body }) => {
    const { fault, ...details } = read(requests.start, body);
    return announced(await benches.start(params.bench, details, fault));
  });
  app.post<OnBench>('/api/benches/:bench/stop', async ({ params, body }, reply) =>
    announced(benches.stop(params.bench, read(requests.stop, body).wait, whileConnected(reply))),
  );
  app.post<OnBench>('/api/benches/:bench/arm', async ({ params, body }) =>
    announced(benches.arm(params.bench, read(requests.details, body))),
  );
  app.post<OnBench>('/api/benches/:bench/disarm', async ({ params }) => announced(benches.arm(params.bench, null)));

  app.get('/api/events', { exposeHeadRoute: false }, (request, reply) => {
    const { bench } = readQuery(requests.events, request.query);
    if (bench !== undefined) stateOf(bench);
    if (events.full) throw new Refusal(503, `${MAX_LISTENERS} pages are listening already; close one`);
    reply.type('text/event-stream; charset=utf-8').header('x-accel-buffering', 'no').hijack();
    if (reply.raw.destroyed) return;
    events.add(reply.raw.writeHead(200, reply.getHeaders() as OutgoingHttpHeaders), bench);
  });
}
