import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { InputError, quote } from '../../../core/errors.js';
import { isLoopback } from '../../../core/site/server.js';
import { Refusal } from './backend.js';
import { login, read } from './requests.js';

const MIN_TOKEN_LENGTH = 16;
const SESSION_S = 30 * 86_400;
const MOST_REMEMBERED = 1000;
const GUESSES = { most: 10, withinMs: 60_000 };

export interface ConsoleAccess {
  readonly host: string;
  readonly token?: string;
  /** Further names that browsers reach it by. */
  readonly names: readonly string[];
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** It needs no token: it holds no data, or it is the way in. */
    open?: boolean;
  }
}

/** Call before anything listens. */
export function checkConsoleAccess({ host, token, names }: ConsoleAccess): void {
  const remedy = 'set console.token_file or BENCHCERT_CONSOLE_TOKEN';
  if (token === undefined && !isLoopback(host)) {
    throw new InputError(
      `on ${quote(host)} anyone on the network could use the console, so it needs a token; ${remedy}`,
    );
  }
  if (token === undefined && names.length > 0) {
    throw new InputError(`console.names lets other machines in through a proxy, so it needs a token; ${remedy}`);
  }
  if (token !== undefined && (token.length < MIN_TOKEN_LENGTH || !/^[!-~]+$/.test(token))) {
    throw new InputError(
      `the console's token needs at least ${MIN_TOKEN_LENGTH} ASCII characters and no space; make one with "openssl rand -hex 24"`,
    );
  }
}

/** DNS rebinding needs a name of the attacker's, so only addresses and known names pass. A tunnel may change the port. */
export function isOwnHost(header: string | undefined, { host, names }: ConsoleAccess): boolean {
  const [, bracketed, plain] =
    /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d{1,5})?$/.exec(header?.toLowerCase() ?? '') ?? [];
  const name = bracketed ?? plain;
  if (name === undefined) return false;
  const among = (known: readonly string[]) => known.some((one) => one.toLowerCase() === name);
  if (isLoopback(name) || among(names)) return true;
  return !isLoopback(host) && (isIP(name) !== 0 || among([host, hostname(), `${hostname()}.local`]));
}

function isFromOwnPage({ headers, method }: FastifyRequest): boolean {
  const { origin, host = '', 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = headers;
  if (origin !== undefined && origin.toLowerCase().replace(/^https?:\/\//, '') !== host.toLowerCase()) return false;
  // Following a link, as from Grafana, changes nothing and shows the other site nothing.
  return site === 'same-origin' || site === 'none' || (method === 'GET' && destination === 'document');
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function remember<T>(table: Map<string, T>, key: string, value: T): void {
  table.set(key, value);
  if (table.size > MOST_REMEMBERED) table.delete([...table.keys()][0]);
}

/** Checks every request's Host, Origin and token, and adds the login. */
export function addGuard(app: FastifyInstance, access: ConsoleAccess): void {
  const { token } = access;
  /** When each ends, by the hash of its cookie. */
  const sessions = new Map<string, number>();
  const wrongGuesses = new Map<string, number[]>();
  // Cookies know no ports, and one machine may run several consoles.
  const cookieName = ({ socket }: FastifyRequest) => `benchcert-${socket.localPort}`;
  const sessionOf = (request: FastifyRequest) => {
    const [, id = ''] = new RegExp(`(?:^|; *)${cookieName(request)}=(\\w+)`).exec(request.headers.cookie ?? '') ?? [];
    return digest(id).toString('hex');
  };
  const cookie = (request: FastifyRequest, id: string, seconds: number) =>
    `${cookieName(request)}=${id}; Path=/; Max-Age=${seconds}; HttpOnly; SameSite=Lax` +
    (request.headers.origin?.startsWith('https:') ? '; Secure' : '');

  function checkToken({ ip }: FastifyRequest, given: string): void {
    const recent = wrongGuesses.get(ip)?.filter((at) => performance.now() - at < GUESSES.withinMs) ?? [];
    if (recent.length >= GUESSES.most) {
      throw new Refusal(429, 'too many wrong tokens; try again in a minute', 'too-many-tokens');
    }
    if (token === undefined || timingSafeEqual(digest(given), digest(token))) return;
    remember(wrongGuesses, ip, [...recent, performance.now()]);
    throw new Refusal(401, "that is not the console's token");
  }

  app.addHook('onRequest', async (request) => {
    const { host, authorization = '' } = request.headers;
    if (!isOwnHost(host, access)) {
      throw new Refusal(403, `the console is not known as ${quote(host ?? '')}; use its address, or see console.names`);
    }
    if (!isFromOwnPage(request)) throw new Refusal(403, 'the console takes no requests from other web sites');
    if (token === undefined || request.routeOptions.config.open) return;
    if ((sessions.get(sessionOf(request)) ?? 0) > Date.now()) return;
    const [, bearer] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    if (!bearer) throw new Refusal(401, 'log in to the console, or send its token as "Authorization: Bearer TOKEN"');
    checkToken(request, bearer);
  });

  app.post('/api/login', { config: { open: true } }, (request, reply) => {
    checkToken(request, read(login, request.body).token.trim());
    const id = randomBytes(32).toString('hex');
    remember(sessions, digest(id).toString('hex'), Date.now() + 1000 * SESSION_S);
    return reply.header('set-cookie', cookie(request, id, SESSION_S)).send({});
  });

  app.post('/api/logout', { config: { open: true } }, (request, reply) => {
    sessions.delete(sessionOf(request));
    return reply.header('set-cookie', cookie(request, '', 0)).send({});
  });
}
