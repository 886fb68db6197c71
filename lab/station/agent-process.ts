import { InputError, reportOf } from '../../core/errors.js';
import type { SiteAgent } from '../../core/site/agent-schema.js';
import type { Broker } from '../../core/site/server.js';
import type { Site } from '../../core/site/site.js';
import { type HeardLines, withLines } from '../../ingest/agent/sources/lines/preview.js';
import { benchFrom } from '../site/benches.js';
import { openAgentAt } from './agent.js';

// The main file of the process that device-agent.ts starts.

const REPORT_EVERY_MS = 250;

export interface AgentOrder {
  readonly site: Site;
  readonly broker: Broker;
  readonly agent: SiteAgent;
  /** The bench in force, which is valid even if its file is not. */
  readonly bench: { readonly path: string; readonly text: string };
}

export type AgentMessage = { readonly note: string } | { readonly heard: HeardLines };

const stopping = new AbortController();
const send = (message: AgentMessage) =>
  new Promise<void>((resolve) => (process.connected ? process.send?.(message, () => resolve()) : resolve()));

async function run({ site, broker, agent, bench: { path, text } }: AgentOrder): Promise<void> {
  let heard: HeardLines = { first: [], last: [] };
  let reported = heard;
  setInterval(() => {
    if (heard !== reported) void send({ heard });
    reported = heard;
  }, REPORT_EVERY_MS);
  const onLines = (lines: readonly (string | null)[], opened: boolean) => {
    heard = withLines(opened ? { first: [], last: [] } : heard, lines);
  };
  try {
    const place = { site, broker, file: { path, bench: benchFrom(text, path) }, onLines };
    const opened = await openAgentAt(place, { ...agent, pace: 1, seed: '1' }, (note) => void send({ note }));
    await opened.send(stopping.signal);
    process.exit(0);
  } catch (error) {
    await send({ note: `WARNING: ${reportOf(error)}` });
    process.exit(error instanceof InputError ? 2 : 1);
  }
}

// Ctrl-C reaches every process of the terminal. The recorder ends this one, while it can still give receipts.
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => {});
process.on('disconnect', () => stopping.abort());
process.on('message', (order: AgentOrder | 'stop') => (order === 'stop' ? stopping.abort() : run(order)));
