import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import type { AedesOptions, Client } from 'aedes';
import { InputError, quote } from '../../core/errors.js';
import { type Broker, isLoopback } from '../../core/site/server.js';
import type { BrokerAccess, BrokerUser } from '../../core/site/site.js';
import { MAX_FRAME_BYTES } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import { packetLimit } from './packet-limit.js';

const LOOPBACK = '127.0.0.1';

/** Well above a frame's limit, so that a message somewhat too large still reaches the recorder and is counted there. */
export const MAX_PACKET_BYTES = 4 * MAX_FRAME_BYTES;
/** Clients try again twice a second, so a complaint is made once. */
const COMPLAINTS_REMEMBERED = 100;

export interface BrokerOptions extends BrokerAccess {
  /** 0 is any free one. */
  readonly port: number;
  readonly log?: Log;
}

export interface EmbeddedBroker {
  readonly url: string;
  readonly port: number;
  /** How this process gets in, with every right. */
  readonly own: Broker;
  stop(): Promise<void>;
}

/** Throws unless the broker may listen as configured. It opens nothing. */
export function checkAccess({ host = LOOPBACK, users = [] }: BrokerAccess): void {
  if (isLoopback(host) || users.length > 0) return;
  throw new InputError(
    `the embedded broker will not listen on ${quote(host)} without credentials, because anyone on the network could ` +
      'send samples; add broker.embedded_users, or leave broker.embedded_host out',
  );
}

/** Whether all that a topic or filter matches is within `allowed`. */
function covers(allowed: string, asked: string): boolean {
  const [outer, inner] = [allowed.split('/'), asked.split('/')];
  for (const [i, level] of outer.entries()) {
    if (level === '#') return true;
    if (i >= inner.length || inner[i] === '#' || (level !== '+' && level !== inner[i])) return false;
  }
  return outer.length === inner.length;
}

const digest = (secret: string | Buffer) => createHash('sha256').update(secret).digest();

function guards(users: readonly BrokerUser[], complain: Log): AedesOptions {
  const admitted = new WeakMap<Client, BrokerUser>();
  const may = (client: Client | null, verb: string, topic: string): boolean => {
    const user = client && admitted.get(client);
    if (!user) return false;
    const filters = [...user.benches.map((bench) => `benchcert/${bench}/#`), ...(user.topics ?? [])];
    if (!topic.startsWith('$') && filters.some((filter) => covers(filter, topic))) return true;
    complain(`user ${quote(user.name)} may not ${verb} ${quote(topic)}; see broker.embedded_users`);
    return false;
  };
  return {
    // Otherwise one user could take over another's session, and the messages kept for it, by giving its client id.
    preConnect(_, packet, done) {
      if (packet.clientId) packet.clientId = `${digest(packet.username ?? '').toString('hex', 0, 8)}${packet.clientId}`;
      done(null, true);
    },
    maxClientsIdLength: 23 + 16,
    authenticate(client, name, password, done) {
      const user = users.find((known) => known.name === name);
      const matches = timingSafeEqual(digest(password ?? ''), digest(user?.password ?? ''));
      if (user && matches) admitted.set(client, user);
      // An unknown name is not repeated: it may be a password typed in the wrong place.
      else complain(`refused a login: ${user ? `wrong password for ${quote(user.name)}` : 'unknown user, or none'}`);
      done(null, admitted.has(client));
    },
    authorizeSubscribe: (client, wanted, done) => done(null, may(client, 'read', wanted.topic) ? wanted : null),
    authorizePublish: (client, { topic }, done) => done(may(client, 'write', topic) ? null : new Error('denied')),
  };
}

function onceEach(log: Log): Log {
  const said = new Set<string>();
  return (message) => {
    if (said.has(message)) return;
    if (said.size >= COMPLAINTS_REMEMBERED) said.clear();
    said.add(message);
    log(`embedded broker: ${message}`);
  };
}

async function listen(server: Server, port: number, host: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === 'EADDRINUSE'
        ? `the embedded broker's port ${port} is taken; if a broker is there, use it with --broker mqtt://${LOOPBACK}:${port}`
        : `the embedded broker cannot listen on ${quote(host)}, port ${port} (${code}); check broker.embedded_host`,
    );
  }
}

/** Starts the embedded MQTT broker. */
export async function startBroker(options: BrokerOptions): Promise<EmbeddedBroker> {
  checkAccess(options);
  const { host = LOOPBACK, tls, users = [], log = () => {} } = options;
  const complain = onceEach(log);
  const [user, password] = [`recorder-${randomBytes(4).toString('hex')}`, randomBytes(24).toString('hex')];
  const everyone = [{ name: user, password, benches: [], topics: ['#'] }, ...users];
  const { Aedes } = await import('aedes');
  const aedes = await Aedes.createBroker(users.length > 0 ? guards(everyone, complain) : {});

  const accept = (socket: Socket) => {
    aedes.handle(socket);
    const fits = packetLimit(MAX_PACKET_BYTES);
    // Aedes reads on 'readable', so this only watches what it takes.
    socket.on('data', (bytes: Buffer) => {
      if (fits(bytes)) return;
      complain(`dropped a client that sent a packet over the limit of ${MAX_PACKET_BYTES} bytes`);
      socket.destroy();
    });
  };
  const plain = () => createServer({ noDelay: true }, accept);
  const outer = tls ? createTlsServer({ ...tls, requestCert: Boolean(tls.ca), noDelay: true }, accept) : plain();
  // The recorder has no certificate to show, so it comes in by a port of its own on loopback.
  const inner = tls || host !== LOOPBACK ? plain() : outer;
  const servers = [...new Set([outer, inner])];
  const sockets = new Set<Socket>();
  for (const server of servers) {
    server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  }
  const stop = async () => {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve)));
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
    await Promise.all(closed);
  };

  try {
    const port = await listen(outer, options.port, host);
    const ownUrl = `mqtt://${LOOPBACK}:${inner === outer ? port : await listen(inner, 0, LOOPBACK)}`;
    if (!tls && !isLoopback(host)) complain('passwords cross the network unencrypted; set broker.embedded_tls');
    const url = `${tls ? 'mqtts' : 'mqtt'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
    return { url, port, own: users.length > 0 ? { url: ownUrl, user, password } : ownUrl, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
