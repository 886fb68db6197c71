import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import type { Broker } from '../../core/site/server.js';
import type { Site } from '../../core/site/site.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { type AgentReport, runAgent } from '../../ingest/agent/agent.js';
import type { SourceContext } from '../../ingest/agent/sources/context.js';
import { openSource } from '../../ingest/agent/sources/index.js';
import type { ReadOptions } from '../../ingest/files/index.js';
import { brokerName } from '../../ingest/protocol/link.js';
import { detailsOf, parseSettings, type RunOptions } from '../input/details.js';
import type { Notify } from '../notify.js';
import { BenchWatch } from '../site/bench-watch.js';
import { type BenchFile, findBench } from '../site/benches.js';
import { brokerUrl, loadSite, type SiteOptions } from '../site/site.js';

const LOOK_EVERY_MS = 500;

export interface AgentOptions extends SiteOptions, RunOptions, ReadOptions {
  readonly bench: string;
  readonly source: string;
  /** 1 is real time, and 0 is flat out. */
  readonly pace: number;
  readonly baud?: number;
  readonly seed: string;
  readonly fault?: string;
  readonly scenario?: string[];
  readonly name?: string;
}

export interface Sent extends AgentReport {
  /** It was a replay, and was stopped. */
  readonly interrupted: boolean;
}

export interface Agent {
  /** Ends when the samples do and all have a receipt, or when the signal aborts. */
  send(signal: AbortSignal): Promise<Sent>;
}

function simulateRun(bench: Bench, options: AgentOptions) {
  if (!/^\d{1,9}$/.test(options.seed))
    throw new InputError(`--seed ${quote(options.seed)} must be a whole number, such as 7`);
  const procedure = options.procedure ?? [...bench.procedures.keys()][0];
  const settings = options.set ? parseSettings(options.set) : exampleSettings(bench, procedure);
  const details = detailsOf(bench, options, settings);
  const { setup } = planOf(bench, procedure, settings);
  const { seed, fault, scenario: scenarios } = options;
  return { details, recording: simulate({ bench, procedure, setup, settings, seed: Number(seed), fault, scenarios }) };
}

/** What an agent fixes when it connects to its device. */
export function connectionOf({ sources }: Bench): string {
  const { serial, stdin, modbus } = sources ?? {};
  const { ticks, rate, unit_id, baud, parity, stop_bits } = modbus ?? {};
  return JSON.stringify([serial?.baud, serial?.ticks, stdin?.ticks, ticks, rate, unit_id, baud, parity, stop_bits]);
}

function lookAt(watch: BenchWatch, notify: Notify): void {
  const { bench, problem } = watch;
  watch.poll();
  if (watch.problem && watch.problem !== problem) {
    notify(`WARNING: the last good bench file stays in use, because ${watch.problem}`);
  }
  if (connectionOf(watch.bench) !== connectionOf(bench)) {
    notify(
      'WARNING: a change of baud, parity, stop_bits, ticks, rate or unit_id under sources takes a restart of this agent',
    );
  }
}

export interface AgentPlace extends Pick<SourceContext, 'onLines'> {
  readonly site: Site;
  readonly broker: Broker;
  readonly file: BenchFile;
}

/** Opens the source and checks all that can be checked. Nothing is spooled yet, so there is nothing to stop in order. */
export async function openAgent(options: AgentOptions, notify: Notify): Promise<Agent> {
  const site = loadSite(options);
  return openAgentAt({ site, broker: brokerUrl(site), file: findBench(options.bench, site) }, options, notify);
}

/** The same, for a caller that has found the site, the broker and the bench. */
export async function openAgentAt(place: AgentPlace, options: AgentOptions, notify: Notify): Promise<Agent> {
  const { site, broker, file, onLines } = place;
  const watch = new BenchWatch(file);
  const { bench } = watch;
  const source = await openSource(options.source, {
    bench,
    edited: () => watch.bench,
    pace: options.pace,
    map: options.map,
    file: options,
    baud: options.baud,
    log: notify,
    onLines,
    details: () => detailsOf(bench, options),
    simulate: () => simulateRun(bench, options),
  });
  const { procedure, set, specimen, operator, campaign } = options;
  if (!source.replay && (procedure ?? set ?? specimen ?? operator ?? campaign)) {
    notify('a live source opens no run, so the run\'s details are not used; give them to "run start"');
  }

  async function send(signal: AbortSignal): Promise<Sent> {
    notify(`sending ${source.simulated ? 'simulated ' : ''}samples of bench ${bench.name} to ${brokerName(broker)}`);
    const { name } = options;
    const looking = source.replay ? undefined : setInterval(() => lookAt(watch, notify), LOOK_EVERY_MS);
    const run = () =>
      runAgent({
        bench: bench.name,
        source,
        broker,
        data: site.data,
        name,
        spoolMaxBytes: site.spoolMaxBytes,
        log: notify,
        signal,
      }).finally(() => clearInterval(looking));
    const sent = await (source.replay ? during('replaying', run) : run());

    if (sent.values + sent.dropped === 0 && !signal.aborted) {
      throw new InputError('the input ended with no samples; docs/guides/connecting.md shows how lines must look');
    }
    return { ...sent, interrupted: source.replay && signal.aborted };
  }
  return { send };
}
