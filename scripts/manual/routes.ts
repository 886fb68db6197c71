// The table of routes, from the console's real server. Each handler is called once to see which schemas it reads by.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { FastifyInstance, RouteOptions } from 'fastify';
import { vi } from 'vitest';
import type { z } from 'zod';
import { buildApp } from '../../dashboards/console/server/index.js';
import * as requests from '../../dashboards/console/server/requests.js';
import { type Blocks, table } from './blocks.js';
import { merged, type Shape, shapeOf } from './keys/shape.js';
import { ROUTE_NOTES } from './route-notes.js';

/** Stands for the backend: it has every member, and each does nothing. */
const idle: never = new Proxy(() => idle, { get: (_, key) => (key === 'then' ? undefined : idle) }) as never;

async function realRoutes(): Promise<RouteOptions[]> {
  const routes: RouteOptions[] = [];
  const watch = (message: unknown) =>
    (message as { fastify: FastifyInstance }).fastify.addHook('onRoute', (route) => void routes.push(route));
  subscribe('fastify.initialization', watch);
  const options = { backend: idle, sensors: idle, host: '127.0.0.1', names: [], port: 0, anyPort: false };
  const app = buildApp({ ...options, root: '.', log() {} }, idle);
  unsubscribe('fastify.initialization', watch);
  await app.ready();
  await app.close();
  return routes.filter(({ method, url }) => method !== 'HEAD' && url.startsWith('/api/'));
}

type Takes = Record<'read' | 'readQuery', Shape[]>;

async function takenBy({ handler }: RouteOptions): Promise<Takes> {
  const schemas: Record<keyof Takes, z.ZodType[]> = { read: [], readQuery: [] };
  const spies = (['read', 'readQuery'] as const).map((reader) =>
    vi.spyOn(requests, reader).mockImplementation((schema) => {
      schemas[reader].push(schema);
      return {};
    }),
  );
  try {
    await handler.call(idle, { params: {} } as never, idle);
  } catch {
    // With no real request, many fail once they have read it.
  }
  for (const spy of spies) spy.mockRestore();
  return { read: schemas.read.map((one) => shapeOf(one)), readQuery: schemas.readQuery.map((one) => shapeOf(one)) };
}

const NAMED: Readonly<Record<string, string>> = {
  benches: 'B',
  runs: 'R',
  campaigns: 'C',
  trends: 'METRIC',
  photos: 'ENTRY',
};

const nameOf = ({ method, url }: RouteOptions): string =>
  `${method} ${url.slice('/api'.length).replace(/(\w+)\/:\w+/, (_, kind: string) => `${kind}/${NAMED[kind]}`)}`;

function expanded(routes: string): string[] {
  const [choice, each] = /\{(.+)\}/.exec(routes) ?? [];
  return choice ? each.split(',').map((one) => routes.replace(choice, one)) : routes.split(', ');
}

/** Sets of keys that many routes take, which the page names once. */
const GROUPS = Object.entries({ details: requests.details, filters: requests.filter, window: requests.window }).map(
  ([name, schema]) => ({ name, members: Object.keys(shapeOf(schema).keys ?? {}) }),
);

const listed = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function keysText(shapes: readonly Shape[]): string {
  const { keys = {} } = merged(shapes);
  const groups = GROUPS.filter(({ members }) => members.every((member) => member in keys));
  const rest = Object.keys(keys).filter((key) => !groups.some(({ members }) => members.includes(key)));
  const each = rest.map((key) => (keys[key].required ? `**\`${key}\`**` : `\`${key}\``));
  return [...groups.map(({ name }) => name), ...each].join(', ');
}

export async function routeBlocks(): Promise<Blocks> {
  const taken = new Map<string, Takes>();
  for (const route of await realRoutes()) taken.set(nameOf(route), await takenBy(route));
  const noted = Object.values(ROUTE_NOTES).flatMap(Object.keys).flatMap(expanded);
  const problems = [
    ...[...taken.keys()].filter((name) => !noted.includes(name)).map((name) => `${name} has no sentence`),
    ...noted.filter((name) => !taken.has(name)).map((name) => `${name} has a sentence, but is no route`),
  ];
  if (problems.length > 0) throw new Error(`In scripts/manual/route-notes.ts:\n${problems.join('\n')}`);

  const rowOf = ([routes, sentence]: [string, string]): string[] => {
    const [body, query] = (['read', 'readQuery'] as const).map((reader) =>
      keysText(expanded(routes).flatMap((name) => taken.get(name)?.[reader] ?? [])),
    );
    const inQuery = query && (routes.startsWith('POST') ? `in the query: ${query}` : query);
    return [listed(routes.split(', ')), [body, inQuery].filter(Boolean).join('; '), sentence];
  };
  const sections = Object.entries(ROUTE_NOTES).map(([section, notes]) => [
    section,
    table(['route', 'takes', 'answer'], Object.entries(notes).map(rowOf)),
  ]);
  const groups = GROUPS.map(({ name, members }) => `- **${name}**: ${listed(members)}`).join('\n');
  return { groups, ...Object.fromEntries(sections) };
}
