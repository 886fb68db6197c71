import { randomBytes } from 'node:crypto';
import { Socket } from 'node:net';
import mqtt, { type MqttClient } from 'mqtt';
import { messageOf, quote } from '../../core/errors.js';
import { type Broker, serverOf, tlsAdvice } from '../../core/site/server.js';
import { Pulse } from './pulse.js';

export type { Broker };

export type Log = (message: string) => void;

export interface LinkOptions {
  readonly broker: Broker;
  readonly topics: readonly string[];
  readonly onMessage: (topic: string, payload: Buffer, retained: boolean) => void;
  /** Called each time it is connected and subscribed. */
  readonly onReady?: () => void;
  readonly log: Log;
}

/** A broker's address without its credentials. */
export function brokerName(broker: Broker): string {
  const { protocol, host } = new URL(serverOf(broker).url);
  return `${protocol}//${host}`;
}

/** MQTT 3.1.1's return codes for a bad user or password, and for no authorisation. */
const LOGIN_REFUSED: readonly unknown[] = [4, 5];
/** Its return code for a subscription that is not granted. */
const DENIED = 128;
export const ECHO_MS = 1000;
/** A broker hangs up after 1.5 times this with no whole message, and the largest frame takes 9 minutes at 2 kB/s. */
const KEEPALIVE_S = 600;

function explain(error: Error & { code?: unknown }, user?: string): string {
  if (!LOGIN_REFUSED.includes(error.code)) return tlsAdvice(error) ?? (messageOf(error) || String(error.code));
  if (!user) return 'it refused the login: it wants a user and a password (broker.user, broker.password_file)';
  return `it refused the login of user ${quote(user)}; check the user and the password`;
}

/**
 * A connection to the broker that keeps coming back. It promises no delivery: everything goes at QoS 0, because a
 * broker's acknowledgement proves nothing, and senders repeat themselves until the other end answers.
 */
export class Link {
  private readonly clientId = `benchcert${randomBytes(7).toString('hex')}`;
  private readonly probeEnding = `/probe/${this.clientId}`;
  private client?: MqttClient;
  private subscribed = false;
  private lastProblem?: string;
  private unechoed = new Set<string>();
  private echoMissed = false;
  private probing?: NodeJS.Timeout;
  private pulse?: Pulse;

  constructor(private readonly options: LinkOptions) {}

  get ready(): boolean {
    return this.subscribed;
  }

  /** Why it cannot connect, or what it is denied, in plain words. A silent denial takes `ECHO_MS` to show. */
  get problem(): string | undefined {
    return this.lastProblem;
  }

  /** Resolves when the first attempt has succeeded or failed; it goes on trying either way. */
  start(): Promise<void> {
    const { url, user, password, tls } = serverOf(this.options.broker);
    const client = mqtt.connect(url, {
      ...tls,
      username: user,
      password,
      clientId: this.clientId,
      protocolVersion: 4,
      keepalive: KEEPALIVE_S,
      connectTimeout: 5000,
      reconnectPeriod: 500,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
      // Its default makes a buffer for each of 65,536 packet ids before the first packet goes.
      writeCache: false,
    });
    this.client = client;
    client.on('message', (topic, payload, { retain }) => this.receive(topic, payload, retain));
    client.on('error', (error) => this.report(explain(error, user)));
    client.on('packetreceive', ({ cmd }) => cmd === 'pingresp' && this.pulse?.answered());
    client.on('connect', () => this.watch(client));
    return new Promise((resolve) => {
      client.on('connect', () => this.subscribe(client, resolve));
      client.on('close', () => {
        if (this.subscribed || !this.lastProblem) this.report('the connection was closed');
        this.subscribed = false;
        this.endProbing();
        resolve();
      });
    });
  }

  /** MQTT's own keepalive would take a backlog on a slow line for a dead connection. */
  private watch(client: MqttClient): void {
    const { stream } = client;
    const pulse = new Pulse(() => client.connected && !client.disconnecting && client.sendPing());
    this.pulse = pulse;
    const timer = setInterval(() => {
      if (pulse.tick()) return client.reschedulePing(true);
      this.report('it has stopped answering');
      stream.destroy();
    }, 1000).unref();
    stream.on('data', () => pulse.heard());
    client.once('close', () => clearInterval(timer));
  }

  private subscribe(client: MqttClient, done: () => void): void {
    // Otherwise each small receipt waits for the TCP acknowledgement of the one before.
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
    const probes = this.probeTopics();
    const topics = [...new Set([...this.options.topics, ...probes])];
    client.subscribe(topics, { qos: 0 }, (error, _, answer) => {
      const denied = topics.filter((_topic, i) => answer?.granted[i] === DENIED);
      if (error && denied.length === 0) {
        this.report(`cannot subscribe to ${this.options.topics.join(', ')}: ${error.message}`);
        client.stream.destroy();
      } else if (this.options.topics.every((topic) => denied.includes(topic)) && denied.length > 0) {
        this.deny(this.options.topics);
        client.stream.destroy();
      } else {
        // One bench's denial must not stop the others being recorded.
        const lacking = denied.filter((topic) => !probes.includes(topic));
        if (lacking.length > 0) this.deny(lacking, 'going on without');
        else if (this.lastProblem) this.recover();
        this.subscribed = true;
        this.unechoed = new Set(probes.filter((topic) => !denied.includes(topic)));
        this.probe(client);
        this.options.onReady?.();
      }
      done();
    });
  }

  /** Mosquitto grants any subscription and drops what its ACL denies, in silence. Only a missing echo shows that. */
  private probeTopics(): string[] {
    const { user, tls } = serverOf(this.options.broker);
    if (!user && !tls?.cert) return [];
    const benches = this.options.topics.flatMap((topic) => /^benchcert\/[^/+#]+\//.exec(topic) ?? []);
    return [...new Set(benches)].map((prefix) => `${prefix}probe/${this.clientId}`);
  }

  private probe(client: MqttClient): void {
    if (this.unechoed.size === 0) return;
    for (const topic of this.unechoed) this.publish(topic, '');
    const timer = setTimeout(() => {
      if (this.unechoed.size === 0) return;
      // The broker answers in order, so an answer to this tells a denial from a stalled network.
      client.unsubscribe('benchcert/probe', (error) => {
        if (error || timer !== this.probing || this.unechoed.size === 0) return;
        this.echoMissed = true;
        this.deny([...this.unechoed].map((topic) => topic.replace(/probe\/\w+$/, '#')));
        this.probe(client);
      });
    }, ECHO_MS);
    this.probing = timer;
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    if (!topic.endsWith(this.probeEnding)) this.options.onMessage(topic, payload, retained);
    else if (this.unechoed.delete(topic) && this.unechoed.size === 0 && this.echoMissed) this.recover();
  }

  private deny(topics: readonly string[], sequel?: string): void {
    const { user } = serverOf(this.options.broker);
    const whom = user ? `user ${quote(user)}` : 'this client';
    this.report(`it denies ${whom} ${topics.join(', ')}; allow that in the broker's ACL`, sequel);
  }

  private recover(): void {
    this.options.log(`connected to the broker at ${brokerName(this.options.broker)}`);
    this.lastProblem = undefined;
    this.echoMissed = false;
  }

  private endProbing(): void {
    clearTimeout(this.probing);
    this.probing = undefined;
  }

  private report(problem: string, sequel = 'trying again'): void {
    if (!this.client || problem === this.lastProblem) return;
    this.lastProblem = problem;
    this.options.log(`broker at ${brokerName(this.options.broker)}: ${problem}; ${sequel}`);
  }

  /** Returns a position on the present connection, for `delivered`. */
  publish(topic: string, payload: Buffer | string): number {
    if (!this.subscribed) return 0;
    this.client?.publish(topic, payload, { qos: 0 });
    return this.pulse?.wrote(topic.length + payload.length) ?? 0;
  }

  /** Whether the broker is known to have read what was published, up to a position. */
  delivered(position: number): boolean {
    return this.pulse?.delivered(position) ?? false;
  }

  async stop(): Promise<void> {
    const { client } = this;
    // A polite goodbye would wait for ever on a stalled connection.
    const force = !this.subscribed || (client?.stream.writableLength ?? 0) > 0;
    this.endProbing();
    this.client = undefined;
    this.subscribed = false;
    const patience = setTimeout(() => client?.stream.destroy(), 1000);
    await client?.endAsync(force);
    clearTimeout(patience);
  }
}
