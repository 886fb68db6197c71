import { randomUUID } from 'node:crypto';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest, IncomingMessage } from 'node:http';
// InfluxDB.writePoints encodes each point itself, slowly, and InfluxDB.query cannot stream. Their pool does neither.
import { type IPoolRequestOptions, Pool, RequestError } from 'influx/lib/src/pool.js';
import { messageOf } from '../../core/errors.js';
import { type Server, serverOf, tlsAdvice } from '../../core/site/server.js';

export const TIMEOUT_MS = 30_000;

/** An answer, whatever its status. */
export interface Reply {
  readonly status: number;
  readonly body: string;
  readonly retryAfter?: string;
}

/** The server answered with a status of 300 or more. */
export class Refusal extends Error {
  constructor(readonly reply: Reply) {
    super(`it answered ${reply.status}`);
  }
}

/** The callers do the waiting, so the pool must never set its one host aside. */
const NO_BACKOFF = { getDelay: () => 0, next: () => NO_BACKOFF, reset: () => NO_BACKOFF };
const RESPONSES = 'http.client.response.finish';

/** 2.x and 3 take a token as the password, and ignore the user although they want one. */
function basicLogin(server: Server): string | undefined {
  const { user, password } = serverOf(server);
  return user || password ? `${user ?? 'benchcert'}:${password ?? ''}` : undefined;
}

/** The pool measures a body by copying it, a megabyte for each write. This view is copied as nothing, and sent whole. */
function uncopied(body: Buffer): string {
  const view = Object.assign(body.subarray(), { valueOf: () => '' });
  // The pool's types say text, but it passes bytes on as they are.
  return view as unknown as string;
}

/** Sends a request to the 1.x API, which every version has. Resolves when a successful reply begins. */
export function request(
  server: Server,
  { body, ...options }: Omit<IPoolRequestOptions, 'body'> & { readonly body?: string | Buffer },
  timeoutMs = TIMEOUT_MS,
): Promise<IncomingMessage> {
  const { url, tls } = serverOf(server);
  const { origin, pathname, hostname } = new URL(url);
  const pool = new Pool({ backoff: NO_BACKOFF, maxRetries: 0, requestTimeout: timeoutMs });
  pool.addHost(origin + pathname.replace(/\/$/, ''), { ...tls, hostname: hostname.replace(/^\[|\]$/g, '') });
  const id = randomUUID();
  let watch: (message: unknown) => void;

  return new Promise<IncomingMessage>((resolve, reject) => {
    const refuse = ({ statusCode = 0, headers }: IncomingMessage, body: string) =>
      reject(new Refusal({ status: statusCode, body, retryAfter: headers['retry-after'] }));
    // The pool throws away the body and headers of a 5xx, and never calls back when an error's body is cut short.
    watch = (message) => {
      const { request: sent, response } = message as { request: ClientRequest; response: IncomingMessage };
      if (sent.getHeader('x-request-id') !== id || (response.statusCode ?? 0) < 300) return;
      let words = '';
      response.on('data', (text) => {
        words += text;
      });
      for (const event of ['end', 'close']) response.on(event, () => refuse(response, words));
    };
    subscribe(RESPONSES, watch);
    const headers = { 'x-request-id': id, 'content-length': String(Buffer.byteLength(body ?? '')) };
    const content = typeof body === 'object' ? uncopied(body) : body;
    pool.stream({ ...options, body: content, auth: basicLogin(server), headers }, (error, response) => {
      if (error instanceof RequestError) refuse(error.res, error.message);
      else if (error) reject(error);
      else resolve(response);
    });
  }).finally(() => unsubscribe(RESPONSES, watch));
}

/** Gives `work` a signal of its own, which also aborts when time is up. Rejects then, whatever `work` does. */
export async function inTime<T>(stop: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  stop.throwIfAborted();
  const cancel = new AbortController();
  const onStop = () => cancel.abort(new Error('stopped'));
  stop.addEventListener('abort', onStop);
  const timer = setTimeout(() => cancel.abort(new Error('no answer in time')), TIMEOUT_MS);
  try {
    return await new Promise<T>((resolve, reject) => {
      cancel.signal.addEventListener('abort', () => reject(cancel.signal.reason));
      work(cancel.signal).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    stop.removeEventListener('abort', onStop);
  }
}

/** What an error's body says: 1.x and 3 put it under `error`, and 2.x under `message`. */
export function complaintIn(body: string): string {
  try {
    const { error, message, data } = JSON.parse(body);
    return [error ?? message ?? body, [data].flat()[0]?.error_message].filter(Boolean).join(': ');
  } catch {
    return body;
  }
}

/** A server's words, fit for a log: short, and without the secret that a proxy may have echoed. */
export function shown(server: Server, words: string): string {
  const secrets = [Buffer.from(basicLogin(server) ?? '').toString('base64'), serverOf(server).password];
  const clean = secrets.reduce<string>((text, secret) => (secret ? text.replaceAll(secret, '***') : text), words);
  return clean.replace(/\s+/g, ' ').trim().slice(0, 400);
}

export const describeReply = (server: Server, { status, body }: Reply): string =>
  shown(server, `${status} ${complaintIn(body)}`);

export const describeFailure = (server: Server, error: unknown): string =>
  tlsAdvice(error) ?? (shown(server, messageOf(error)) || 'no connection');

export function loginAdvice(server: Server): string {
  if (serverOf(server).password) return 'check the user, the password or token, and its permissions';
  return 'it wants a password or token (influx.password_file, influx.token_file)';
}
