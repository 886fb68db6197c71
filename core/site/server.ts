import { InputError, quote } from '../errors.js';

/** In PEM. */
export interface Tls {
  /** Trusted instead of the public authorities. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** A server, and how to get in. It holds secrets: show only `withoutCredentials(url)`. */
export interface Server {
  readonly url: string;
  readonly user?: string;
  /** Or a token. */
  readonly password?: string;
  readonly tls?: Tls;
}

/** A URL alone will do for a broker that asks for nothing more. */
export type Broker = string | Server;

/** A URL as it may be shown: without its user name and password. */
export const withoutCredentials = (url: string): string => url.replace(/^([a-z]+:\/\/)?.*@/is, '$1');

/** With any login moved out of the URL. One that is written there wins. */
export function serverOf(given: Broker): Server {
  const server: Server = typeof given === 'string' ? { url: given } : given;
  const { username, password } = new URL(server.url);
  return {
    url: withoutCredentials(server.url),
    user: decodeURIComponent(username) || server.user,
    password: decodeURIComponent(password) || server.password,
    tls: server.tls,
  };
}

function serverUrl(text: string, schemes: readonly string[], example: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const shown = quote(withoutCredentials(text).replace(/\?.*/s, ''));
  if (!url?.hostname || !schemes.includes(url.protocol.slice(0, -1)) || url.search || url.hash) {
    throw new InputError(`${shown} is not a URL like ${example}${url?.search ? '; leave out what follows "?"' : ''}`);
  }
  try {
    serverOf(text);
  } catch {
    throw new InputError(`${shown}: write a % in its user name or password as %25`);
  }
  return text;
}

export const parseBrokerUrl = (text: string): string =>
  serverUrl(text, ['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://127.0.0.1:1883');
export const parseInfluxUrl = (text: string): string => serverUrl(text, ['http', 'https'], 'http://127.0.0.1:8086');

export const usesTls = (url: string): boolean => /^(mqtts|wss|https):/i.test(url);

const TLS_ADVICE: readonly (readonly [RegExp, string])[] = [
  [/ALTNAME_INVALID/, 'its certificate is for another host name; use that name in the URL'],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "its certificate is out of date; renew it, or check this machine's clock"],
  [/SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/, 'its certificate is not trusted; name its authority in ca_file'],
  [
    /alert.(certificate|bad.cert|unknown.ca)/i,
    'it wants a client certificate that it trusts; see cert_file and key_file',
  ],
  [
    /wrong.version.number|packet.length.too.long/i,
    "it does not speak TLS on this port; check the URL's scheme and port",
  ],
];

/** What to do about a failed TLS handshake; undefined for any other error. */
export function tlsAdvice(error: unknown): string | undefined {
  const { code, message } = (error ?? {}) as { code?: unknown; message?: unknown };
  return TLS_ADVICE.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1];
}

/** Whether only this machine can reach an address. No other name counts, since DNS could send it anywhere. */
export const isLoopback = (host: string): boolean =>
  ['localhost', '::1'].includes(host) || /^127(\.(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3}$/.test(host);
