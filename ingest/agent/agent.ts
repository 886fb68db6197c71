import { join } from 'node:path';
import { InputError, quote } from '../../core/errors.js';
import { SOURCE_NAME } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import type { Source } from './source.js';
import { newBoot, Spool } from './spool.js';
import { Uplink } from './uplink.js';

/** How long a stopped agent still waits for its last receipts. */
const GRACE_MS = 2000;
const MAX_NAME_LENGTH = 48;

export interface AgentOptions {
  readonly bench: string;
  readonly source: Source;
  readonly broker: string;
  /** The data folder. Spools are kept in `spool/<bench>/` under it. */
  readonly data: string;
  /** Replaces the source's own name. */
  readonly name?: string;
  readonly log?: Log;
  /** Stops it early. What has no receipt stays in the spool. */
  readonly signal?: AbortSignal;
}

export interface AgentReport {
  /** Its name in topics and in InfluxDB. */
  readonly source: string;
  /** How many values it took from the source. */
  readonly values: number;
  /** How many frames are left in the spool. */
  readonly unreceipted: number;
}

function sourceName({ source, name = source.name }: AgentOptions, boot: string): string {
  if (!SOURCE_NAME.test(name) || name.length > MAX_NAME_LENGTH) {
    throw new InputError(
      `the name ${quote(name)} may hold only letters, digits, - and _, and at most ${MAX_NAME_LENGTH}`,
    );
  }
  // Fast replays overlap in time, and InfluxDB would merge those of one name into one series.
  return source.replay ? `${name}-${boot.slice(0, 8)}` : name;
}

/** A signal that aborts a while after another does. */
function afterGrace(signal: AbortSignal): AbortSignal {
  const late = new AbortController();
  const begin = () => setTimeout(() => late.abort(), GRACE_MS).unref();
  if (signal.aborted) begin();
  else signal.addEventListener('abort', begin, { once: true });
  return late.signal;
}

/** Spools and sends all that a source gives, and what earlier agents left. Resolves once everything has a receipt. */
export async function runAgent(options: AgentOptions): Promise<AgentReport> {
  const { bench, source, broker, log = () => {}, signal = new AbortController().signal } = options;
  const folder = join(options.data, 'spool', bench);
  const boot = newBoot();
  const name = sourceName(options, boot);
  const left = Spool.leftIn(folder, log);
  const spools = [...left];
  const uplinks: Uplink[] = [];
  try {
    const own = Spool.create(folder, { source: name, boot, simulated: source.simulated, inRun: source.replay });
    spools.unshift(own);
    for (const spool of left) {
      spool.end();
      log(`also sending ${spool.count()} frames that ${spool.source} left in the spool`);
    }
    uplinks.push(...spools.map((spool) => new Uplink({ spool, bench, broker, log })));
    for (const uplink of uplinks) uplink.start();

    let values = 0;
    for await (const batches of source.read(signal)) {
      own.append(batches);
      uplinks[0].fill();
      for (const block of batches.flatMap(({ blocks }) => blocks))
        values += block.timesUs.length * block.columns.length;
    }
    own.end();
    uplinks[0].fill();
    await Promise.all(uplinks.map((uplink) => uplink.drained(afterGrace(signal))));
    return { source: name, values, unreceipted: spools.reduce((sum, spool) => sum + spool.count(), 0) };
  } finally {
    await Promise.all(uplinks.map((uplink) => uplink.stop()));
    for (const spool of spools) spool.close();
  }
}
