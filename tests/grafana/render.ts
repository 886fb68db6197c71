import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openPage } from '../support/browser.js';
import { buildPage } from './libraries.js';

const PAGE = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><link rel="stylesheet" href="/main.css">
<style>* { transition: none !important } body { margin: 0 }</style><div id="root"></div>
<script>grafanaBootData = { assets: {}, settings: {}, user: {}, navTree: [] }</script><script src="/main.js"></script>`;

const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml', '.woff2': 'font/woff2' };

/** Serves the page on loopback and passes its queries to InfluxDB, as Grafana's server would. Gives its address. */
export async function servePage(influx: string, database: string): Promise<string> {
  const { modules, page } = await buildPage();
  const folders = [
    ['/public/build/img/', join(modules, '@grafana/ui/dist/public/img')],
    ['/public/fonts/inter/', join(modules, 'inter-ui/web')],
    ['/', page],
  ];
  const answer = async ({ pathname, search }: URL): Promise<[string, string | Buffer]> => {
    if (pathname === '/') return ['text/html', PAGE];
    if (pathname === '/query') {
      const reply = await fetch(new URL(`/query${search}&db=${encodeURIComponent(database)}`, influx));
      return ['application/json', await reply.text()];
    }
    const [prefix, folder] = folders.find(([prefix]) => pathname.startsWith(prefix));
    const file = join(folder, pathname.slice(prefix.length));
    // Only some of the icons are on npm.
    return [TYPES[extname(file)], file.endsWith('.svg') && !existsSync(file) ? '<svg/>' : await readFile(file)];
  };
  const server = createServer((request, response) => {
    answer(new URL(request.url, 'http://127.0.0.1'))
      .then(([type, body]) => response.setHeader('content-type', type).end(body))
      .catch((error) => response.writeHead(502).end(JSON.stringify({ error: `${error.cause ?? error}` })));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

export interface View {
  width: number;
  from?: string;
  to?: string;
  variables?: Record<string, string>;
  openRows?: boolean;
  /** Of the picture. Default: all of the dashboard. */
  height?: number;
}

export interface Drawn {
  panels: { title: string; type: string; text: string; noData: boolean; problems: string[]; notes: string[] }[];
  variables: Record<string, unknown>;
  problems: string[];
}

/** Draws a dashboard, saves its picture at `path`, and says what became of each panel. */
export async function render(url: string, board: object, view: View, path: string): Promise<Drawn> {
  const { width } = view;
  const { page, problems } = await openPage(url, { viewport: { width, height: 1080 } });
  const { height, ...drawn } = await page.evaluate(([board, view]) => window.draw(board, view), [board, view]);
  await page.setViewportSize({ width, height: view.height ?? height });
  await page.screenshot({ path, timeout: 120_000 });
  await page.close();
  return { ...drawn, problems: [...drawn.problems, ...new Set(problems.splice(0))] };
}
