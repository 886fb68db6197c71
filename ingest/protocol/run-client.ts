import { randomUUID } from 'node:crypto';
import type { Abandonment, RunOutcome } from '../../archive/journal/windows.js';
import { InputError, messageOf } from '../../core/errors.js';
import type { Verdict } from '../../core/run/result.js';
import type { OpeningDetails } from '../../core/run/run.js';
import { CONTROL_VERSION, decodeReply, type RunReply } from './control.js';
import { type Broker, brokerName, Link, type Log } from './link.js';
import type { BenchStatus, TriggerStatus } from './status.js';
import { replyTopic, requestTopic } from './topics.js';

const ASK_EVERY_MS = 250;
/** A short wait is usual, and not worth a word. A long one is explained again and again. */
const REMARK_AFTER_MS = 2500;
const REMARK_EVERY_MS = 15_000;

export interface RunClientOptions {
  readonly broker: Broker;
  readonly bench: string;
  readonly log: Log;
  /** How long the recorder may take to answer at all. Once it has, there is no limit, and the log says what is awaited. */
  readonly timeoutMs?: number;
}

/** Neither a recorder nor, perhaps, the broker has answered. */
export class NoAnswer extends InputError {}

/** What the latest reply leaves to be waited for. */
function waitText(reply: RunReply): string {
  if (reply.status !== 'waiting') return 'the run is closed; waiting for the recorder to analyse and seal it';
  const whom = `${reply.sources.join(', ') || 'any source'}${reply.why ? `: ${reply.why}` : ''}`;
  return `the run is closed; waiting for the samples of ${whom} ("run stop --no-wait" goes on without them)`;
}

/** Repeats a request until `read` makes something of a reply, so neither a lost message nor a restart matters. */
async function ask<T>(options: RunClientOptions, body: object, read: (reply: RunReply) => T | undefined): Promise<T> {
  const { broker, bench, log, timeoutMs = 5000 } = options;
  const id = randomUUID();
  let link: Link | undefined;
  let asking: NodeJS.Timeout | undefined;
  let deadline: NodeJS.Timeout | undefined;
  let latest: { reply: RunReply; atMs: number } | undefined;
  let remarkAtMs = Infinity;
  const remark = () => {
    const now = performance.now();
    if (!latest || now < remarkAtMs) return;
    remarkAtMs = now + REMARK_EVERY_MS;
    const who = link?.ready ? `the recorder of ${bench}` : `the broker at ${brokerName(broker)}`;
    const silence = `waiting for ${who}, which has stopped answering; the request stands, and Ctrl-C does not undo it`;
    log(now - latest.atMs > REMARK_AFTER_MS - 2 * ASK_EVERY_MS ? silence : waitText(latest.reply));
  };
  const send = () => link?.publish(requestTopic(bench), JSON.stringify({ version: CONTROL_VERSION, id, ...body }));
  try {
    return await new Promise<T>((resolve, reject) => {
      const onMessage = (_: string, payload: Buffer) => {
        clearTimeout(deadline);
        try {
          const reply = decodeReply(payload);
          if (reply.status === 'error') return reject(new InputError(reply.message));
          if (reply.status !== latest?.reply.status) remarkAtMs = performance.now() + REMARK_AFTER_MS;
          latest = { reply, atMs: performance.now() };
          const answer = read(reply);
          if (answer !== undefined) resolve(answer);
        } catch (error) {
          reject(new InputError(`the recorder's reply cannot be read: ${messageOf(error)}`));
        }
      };
      link = new Link({ broker, topics: [replyTopic(bench, id)], onMessage, onReady: send, log });
      asking = setInterval(() => {
        send();
        remark();
      }, ASK_EVERY_MS);
      deadline = setTimeout(() => {
        const cause = link?.ready ? `no recorder answered for bench ${bench}` : 'no broker answered';
        reject(new NoAnswer(`${cause} at ${brokerName(broker)}; start "benchcert serve", or check --broker`));
      }, timeoutMs);
      link.start().catch(reject);
    });
  } finally {
    clearInterval(asking);
    clearTimeout(deadline);
    await link?.stop();
  }
}

export function startRun(
  options: RunClientOptions,
  details: OpeningDetails,
): Promise<{ key: string; startUs: number }> {
  return ask(options, { action: 'start', details }, (reply) =>
    reply.status === 'open' ? { key: reply.key, startUs: reply.startUs } : undefined,
  );
}

/** Closes the bench's run, and resolves once it has been analysed. */
export function stopRun(options: RunClientOptions, { wait }: { wait: boolean }): Promise<RunOutcome> {
  return ask(options, { action: 'stop', wait }, (reply) => {
    if (reply.status !== 'finished') return undefined;
    const { id, verdict, certificate, reasons, simulated, test } = reply;
    return { id, verdict, certificate, reasons, simulated, ...(test && { test }) };
  });
}

/** The run as it was sealed and voided. Both are null if it had nothing that could be sealed. */
export interface Abandoned {
  readonly id: string | null;
  readonly verdict: Verdict | null;
}

/** Resolves once the ledger has it. */
export const abandonRun = (options: RunClientOptions, { reason, by }: Abandonment): Promise<Abandoned> =>
  ask(options, { action: 'abandon', reason, by }, (reply) =>
    reply.status === 'abandoned' ? { id: reply.id, verdict: reply.verdict } : undefined,
  );

const triggerIn = (reply: RunReply) => (reply.status === 'trigger' ? reply.trigger : undefined);

/** Says what the triggered runs carry from now on. */
export const armTrigger = (options: RunClientOptions, details: OpeningDetails): Promise<TriggerStatus> =>
  ask(options, { action: 'arm', details }, triggerIn);

export const disarmTrigger = (options: RunClientOptions): Promise<TriggerStatus> =>
  ask(options, { action: 'disarm' }, triggerIn);

/** What the bench's recorder knows of it. The InputError says whether it was the broker or the recorder that is silent. */
export const benchStatus = (options: RunClientOptions): Promise<BenchStatus> =>
  ask(options, { action: 'status' }, (reply) => (reply.status === 'report' ? reply.report : undefined));
