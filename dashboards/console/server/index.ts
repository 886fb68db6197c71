import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply } from 'fastify';
import { InputError, messageOf, quote, reportOf } from '../../../core/errors.js';
import { isLoopback } from '../../../core/site/server.js';
import { API_VERSION, type ApiError, MAX_UPLOAD_BYTES, type SiteInfo } from '../api.js';
import { addAssets } from './assets.js';
import { type ConsoleBackend, Refusal } from './backend.js';
import { addBenchRoutes } from './bench-routes.js';
import { addCampaignRoutes } from './campaign-routes.js';
import { Events } from './events.js';
import { addGuard, type ConsoleAccess, checkConsoleAccess } from './guard.js';
import { addHistoryRoutes } from './history-routes.js';
import { addRemarkRoutes } from './remark-routes.js';
import { addReviewRoutes } from './review-routes.js';
import { addSensorRoutes, type SensorBackend } from './sensor-routes.js';
import { addSetupRoutes } from './setup-routes.js';
import { addUpload } from './upload.js';

const MAX_JSON_BYTES = 64 * 1024;

const HEADERS = {
  'benchcert-api': API_VERSION,
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

const PLAIN_WORDS: Readonly<Record<number, string>> = {
  413: `the request is over the limit of ${MAX_JSON_BYTES / 1024} KiB`,
  415: 'send JSON, with "Content-Type: application/json"',
};

export interface ConsoleOptions extends ConsoleAccess {
  readonly backend: ConsoleBackend;
  readonly sensors: SensorBackend;
  /** 0: any that is free. */
  readonly port: number;
  /** If `port` is taken, another will do. */
  readonly anyPort: boolean;
  /** The package's folder. */
  readonly root: string;
  readonly log: (message: string) => void;
}

export interface RunningConsole {
  readonly url: string;
  stop(): Promise<void>;
}

export function buildApp(options: ConsoleOptions, events: Events): FastifyInstance {
  const { backend, root, token, log } = options;
  const app = Fastify({
    bodyLimit: MAX_JSON_BYTES,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 2400 },
    frameworkErrors: ({ message }, _, reply) =>
      (reply as FastifyReply).code(400).headers(HEADERS).send({ error: message }),
  });
  // Any site's form may send plain text.
  app.removeContentTypeParser('text/plain');
  app.addHook('onRequest', async (_, reply) => void reply.headers(HEADERS));
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const status =
      error instanceof Refusal ? error.status : error instanceof InputError ? 400 : (error.statusCode ?? 500);
    if (status === 500 && !reply.raw.destroyed)
      log(`the console failed at ${request.routeOptions.url}: ${reportOf(error)}`);
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    if (status === 413) reply.header('connection', 'close');
    const message = error instanceof InputError ? error.message : (PLAIN_WORDS[status] ?? messageOf(error));
    const body: ApiError = { error: message, code: error instanceof Refusal ? error.code : undefined };
    return reply.code(status).type('application/json').send(body);
  });
  app.setNotFoundHandler(({ method, url }) => {
    throw new Refusal(
      404,
      `there is no ${method} ${quote(url.split('?')[0])}; docs/reference/api.md lists what there is`,
    );
  });

  addGuard(app, options);
  addAssets(app, root);
  const login = token !== undefined;
  const site: SiteInfo = { api: API_VERSION, ...backend.site, login, max_upload_bytes: MAX_UPLOAD_BYTES };
  app.get('/api/site', async () => site);
  addSetupRoutes(app, backend.setup);
  addSensorRoutes(app, options.sensors);
  addBenchRoutes(app, backend.benches, events);
  addCampaignRoutes(app, backend.campaigns);
  addHistoryRoutes(app, backend.history);
  addReviewRoutes(app, backend.review);
  addRemarkRoutes(app, backend.remarks, backend.benches);
  app.register(async (scope) => addUpload(scope, backend));
  return app;
}

async function listen(app: FastifyInstance, options: ConsoleOptions): Promise<number> {
  const { host, port, anyPort, log } = options;
  try {
    await app.listen({ host, port });
    return (app.server.address() as AddressInfo).port;
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (!taken || !anyPort) {
      throw new InputError(
        taken
          ? `the console's port ${port} is taken; choose another with --port, or 0 for any`
          : `the console cannot listen on ${quote(host)}, port ${port} (${messageOf(error)}); check --host and --port`,
      );
    }
    log(`port ${port} is taken, so the console uses another`);
    return listen(app, { ...options, port: 0, anyPort: false });
  }
}

export async function startConsole(options: ConsoleOptions): Promise<RunningConsole> {
  const { backend, host, log } = options;
  checkConsoleAccess(options);
  const events = new Events({ live: backend.live, status: () => backend.benches.status(), log });
  const app = buildApp(options, events);
  const port = await listen(app, options);
  events.start();
  if (!isLoopback(host)) log("the console's token crosses the network unencrypted, unless a proxy adds TLS");
  const name = ['0.0.0.0', '::'].includes(host) ? hostname() : host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${name}:${port}/`,
    async stop() {
      events.stop();
      await app.close();
    },
  };
}
