import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { InputError, quote } from '../../core/errors.js';
import { portableName } from '../../core/file-names.js';
import { SOURCE_NAME } from '../protocol/frame.js';
import type { Broker, Log } from '../protocol/link.js';
import { Intake } from './intake.js';
import type { Source } from './source.js';
import { newBoot, Spool } from './spool.js';
import { Uplink } from './uplink.js';

/** How long a stopped agent still waits for its last receipts. */
const GRACE_MS = 2000;
const MAX_NAME_LENGTH = 48;

export interface AgentOptions {
  readonly bench: string;
  readonly source: Source;
  readonly broker: Broker;
  /** The data folder. Spools are kept in `spool/<bench>/` under it. */
  readonly data: string;
  /** Replaces the source's own name. */
  readonly name?: string;
  /** For its own spool and those it takes over, together. Absent: the disk is the limit. */
  readonly spoolMaxBytes?: number;
  readonly log?: Log;
  /** Stops it early. What has no receipt stays in the spool. */
  readonly signal?: AbortSignal;
}

export interface AgentReport {
  /** Its name in topics and in InfluxDB. */
  readonly source: string;
  /** How many values it spooled. */
  readonly values: number;
  /** How many it dropped, because the spool was full and the source could not wait. */
  readonly dropped: number;
  /** How many frames were damaged on disk, in its own spool or one that it took over. */
  readonly damaged: number;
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

/** A replay, and a program at the other end of a pipe, lose nothing by being held back. A device does. */
const canWait = (source: Source): boolean => source.replay || source.name === 'stdin';

/** Spools and sends all that a source gives, and what earlier agents left. Resolves once everything has a receipt. */
export async function runAgent(options: AgentOptions): Promise<AgentReport> {
  const { bench, source, broker, log = () => {}, signal = new AbortController().signal } = options;
  const folder = join(options.data, 'spool', process.platform === 'win32' ? portableName(bench) : bench);
  const boot = newBoot();
  const name = sourceName(options, boot);
  const left = Spool.leftIn(folder, log);
  const spools = new Set(left);
  const uplinks: Uplink[] = [];
  const [stop, giveUp] = [new AbortController(), new AbortController()];
  setMaxListeners(0, giveUp.signal);
  const stopped = stop.signal;
  const interrupt = () => {
    stop.abort();
    setTimeout(() => giveUp.abort(), GRACE_MS).unref();
  };
  if (signal.aborted) interrupt();
  else signal.addEventListener('abort', interrupt, { once: true });
  let deliveries: Promise<void>[] = [];
  try {
    const own = Spool.create(folder, { source: name, boot, simulated: source.simulated, inRun: source.replay }, log);
    spools.add(own);
    const maxBytes = options.spoolMaxBytes ?? Infinity;
    const intake = new Intake({ own, spools, maxBytes, canWait: canWait(source), log, signal: stopped });
    let values = 0;

    const record = async (uplink: Uplink) => {
      for await (const batches of source.read(stopped)) {
        if (!(await intake.take(batches))) continue;
        uplink.fill();
        for (const block of batches.flatMap(({ blocks }) => blocks))
          values += block.timesUs.length * block.columns.length;
      }
    };
    const deliver = async (spool: Spool) => {
      const uplink = new Uplink({ spool, bench, broker, log });
      uplinks.push(uplink);
      uplink.start();
      if (spool === own) await record(uplink);
      else log(`also sending ${spool.count()} frames that ${spool.source} left in the spool`);
      await intake.end(spool);
      uplink.fill();
      await uplink.drained(giveUp.signal);
      if (spool === own || !spool.done) return;
      // An agent may live for weeks, so an old spool's file and connection go as soon as it is empty.
      await uplink.stop();
      spools.delete(spool);
      spool.close();
    };

    deliveries = [own, ...left].map(deliver);
    await Promise.all(deliveries);
    const unreceipted = [...spools].reduce((sum, spool) => sum + spool.count(), 0);
    const damaged = [own, ...left].reduce((sum, spool) => sum + spool.damaged, 0);
    return { source: name, values, dropped: intake.dropped, damaged, unreceipted };
  } finally {
    signal.removeEventListener('abort', interrupt);
    stop.abort();
    giveUp.abort();
    await Promise.allSettled(deliveries);
    await Promise.all(uplinks.map((uplink) => uplink.stop()));
    for (const spool of spools) spool.close();
  }
}
