import { randomBytes } from 'node:crypto';
import { Socket } from 'node:net';
import mqtt, { type MqttClient } from 'mqtt';
import { messageOf, quote } from '../../core/errors.js';
import { type Broker, serverOf, tlsAdvice } from '../../core/server.js';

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
  private client?: MqttClient;
  private subscribed = false;
  private lastProblem?: string;

  constructor(private readonly options: LinkOptions) {}

  get ready(): boolean {
    return this.subscribed;
  }

  /** Resolves when the first attempt has succeeded or failed; it goes on trying either way. */
  start(): Promise<void> {
    const { url, user, password, tls } = serverOf(this.options.broker);
    const client = mqtt.connect(url, {
      ...tls,
      username: user,
      password,
      clientId: `benchcert${randomBytes(7).toString('hex')}`,
      protocolVersion: 4,
      keepalive: 15,
      connectTimeout: 5000,
      reconnectPeriod: 500,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
    });
    this.client = client;
    client.on('message', (topic, payload, { retain }) => this.options.onMessage(topic, payload, retain));
    client.on('error', (error) => this.report(explain(error, user)));
    return new Promise((resolve) => {
      client.on('connect', () => this.subscribe(client, resolve));
      client.on('close', () => {
        if (this.subscribed || !this.lastProblem) this.report('the connection was closed');
        this.subscribed = false;
        resolve();
      });
    });
  }

  private subscribe(client: MqttClient, done: () => void): void {
    // Otherwise each small receipt waits for the TCP acknowledgement of the one before.
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
    client.subscribe([...this.options.topics], { qos: 0 }, (error) => {
      if (error) {
        this.report(`cannot subscribe to ${this.options.topics.join(', ')}: ${error.message}`);
        client.stream.destroy();
      } else {
        if (this.lastProblem) this.options.log(`connected to the broker at ${brokerName(this.options.broker)}`);
        this.lastProblem = undefined;
        this.subscribed = true;
        this.options.onReady?.();
      }
      done();
    });
  }

  private report(problem: string): void {
    if (!this.client || problem === this.lastProblem) return;
    this.lastProblem = problem;
    this.options.log(`broker at ${brokerName(this.options.broker)}: ${problem}; trying again`);
  }

  /** What was published has not all left this process yet. */
  get congested(): boolean {
    return (this.client?.stream.writableLength ?? 0) > 0;
  }

  publish(topic: string, payload: Buffer | string): void {
    if (this.subscribed) this.client?.publish(topic, payload, { qos: 0 });
  }

  async stop(): Promise<void> {
    const { client } = this;
    // A polite goodbye would wait for ever on a stalled connection.
    const force = !this.subscribed || this.congested;
    this.client = undefined;
    this.subscribed = false;
    const patience = setTimeout(() => client?.stream.destroy(), 1000);
    await client?.endAsync(force);
    clearTimeout(patience);
  }
}
