import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { Refusal } from './backend.js';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
};

const UPLOT = new Map([
  ['uplot.js', 'uplot/dist/uPlot.esm.js'],
  ['uplot.css', 'uplot/dist/uPlot.min.css'],
]);

// No dot but the extension's, so no path leads out of these folders.
const COMPILED = /^(?:(?:core|dashboards\/console\/page)(?:\/[\w-]+)+|dashboards\/console\/api)\.js$/;
const AS_WRITTEN = /^dashboards\/console\/page(?:\/[\w-]+)+\.css$/;

function fileFor(root: string, asset: string): string | undefined {
  const library = UPLOT.get(asset);
  if (library) return createRequire(import.meta.url).resolve(library);
  if (COMPILED.test(asset)) return join(root, 'dist', asset);
  return AS_WRITTEN.test(asset) ? join(root, asset) : undefined;
}

async function send(reply: FastifyReply, path: string | undefined): Promise<FastifyReply> {
  const content = path && (await readFile(path).catch(() => undefined));
  if (!path || !content) throw new Refusal(404, 'the console has no such file');
  return reply.type(MEDIA_TYPES[extname(path)]).send(content);
}

/** The page and all that it loads. `root` is the package's folder. */
export function addAssets(app: FastifyInstance, root: string): void {
  const open = { config: { open: true } };
  app.get('/', open, (_, reply) => send(reply, join(root, 'dashboards/console/page/index.html')));
  app.get('/favicon.ico', open, (_, reply) => reply.code(204).send());
  app.get<{ Params: { '*': string } }>('/assets/*', open, ({ params }, reply) =>
    send(reply, fileFor(root, params['*'])),
  );
}
