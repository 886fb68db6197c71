import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { planOf } from '../../analysis/index.js';
import type { Journal } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { OpeningDetails } from '../../core/run/run.js';
import { isoTime } from '../../core/time.js';
import type * as Api from '../../dashboards/console/api.js';
import { type BenchBackend, benchAmong, Refusal } from '../../dashboards/console/server/backend.js';
import type { InfluxMirror } from '../../ingest/influx/mirror.js';
import { CONTROL_VERSION, type RunReply, type RunRequest } from '../../ingest/protocol/control.js';
import type { Recorder } from '../../ingest/recorder/recorder.js';
import { loadBench, shippedBenchNames } from '../site/benches.js';
import { describeBench } from './bench-info.js';
import type { LiveFeed } from './live-feed.js';
import type { Simulator } from './simulator.js';
import { benchStateOf, influxStateOf } from './status.js';

const ASK_EVERY_MS = 25;
const SIMULATOR_PATIENCE_MS = 5000;

export interface BenchesOptions {
  readonly benches: readonly Bench[];
  readonly recorder: Recorder;
  readonly journal: Journal;
  readonly mirror?: InfluxMirror;
  readonly feed: LiveFeed;
  /** By bench. Empty outside the demo. */
  readonly simulators: ReadonlyMap<string, Simulator>;
  /** The demo's own runs come before the operator's. */
  readonly opening?: Promise<void>;
}

const envelope = () => ({ version: CONTROL_VERSION, id: randomUUID() }) as const;

/** What the console sees of the benches and asks of the recorder. */
export class Benches implements BenchBackend {
  private shipped?: Bench[];
  private readonly described = new WeakMap<Bench, Api.BenchInfo>();
  /** By bench, the key of the latest run that the console had a simulator make. */
  private readonly simulated = new Map<string, string>();

  constructor(private readonly options: BenchesOptions) {}

  list(): Api.BenchInfo[] {
    const { benches, simulators } = this.options;
    return this.all().map((bench) => {
      const [known, simulated] = [this.described.get(bench), simulators.has(bench.name)];
      const info =
        known?.simulated === simulated ? known : describeBench(bench, { recorded: benches.includes(bench), simulated });
      this.described.set(bench, info);
      return info;
    });
  }

  /** By name only: a request never names a file on this machine. */
  named(name: string, among: readonly Bench[] = this.all()): Bench {
    return benchAmong(among, (one) => one.name, name);
  }

  plan(bench: string, { procedure, settings }: Api.PlanRequest): Api.PlanReply {
    return planOf(this.named(bench), procedure, settings);
  }

  status(): Api.Status {
    const { benches, recorder, mirror, feed, simulators } = this.options;
    const reports = benches.map(({ name }) => recorder.status(name));
    const states = reports.map((report) => {
      const { bench } = report;
      const key = this.simulated.get(bench);
      const playingFromUs = simulators.get(bench)?.run?.startUs();
      const runs = report.runs.map((run) =>
        run.key === key || run.startUs === playingFromUs ? { ...run, openedBy: 'operator' as const } : run,
      );
      const shown = {
        simulated: feed.isSimulated(bench),
        reachUs: (source: string) => feed.reachUs(bench, source),
        idle: simulators.get(bench)?.idleSource(),
      };
      return benchStateOf({ ...report, runs }, shown);
    });
    return {
      time: new Date().toISOString(),
      broker_connected: recorder.connected,
      journal_problem: reports[0]?.journalProblem ?? null,
      set_aside: reports[0]?.setAside.count ?? 0,
      influx: influxStateOf(mirror),
      benches: states,
    };
  }

  async start(name: string, given: OpeningDetails, fault?: string): Promise<Api.StartReply> {
    const details = this.checked(name, given);
    const simulator = this.options.simulators.get(name);
    if (simulator) return this.startSimulated(name, simulator, details, fault);
    if (fault !== undefined) throw new InputError('only the demo simulates a fault; leave it out');
    const reply = this.ask(name, { ...envelope(), action: 'start', details });
    if (reply.status !== 'open') throw new Error(`the recorder answered a start with ${reply.status}`);
    return { key: reply.key, started_at: isoTime(reply.startUs) };
  }

  async stop(bench: string, wait: boolean, signal: AbortSignal): Promise<Api.Finished> {
    const { benches, simulators } = this.options;
    this.named(bench, benches);
    simulators.get(bench)?.run?.cut.abort();
    const key = this.simulated.get(bench);
    const simulated = this.pending(bench).find((run) => run.key === key && run.state !== 'failed');
    // While the broker is there, the simulator's last frame is on its way and nothing needs forcing.
    if (simulated && (wait || this.options.recorder.connected)) return this.outcomeOf(bench, simulated.key, signal);
    const request = { ...envelope(), action: 'stop', wait } as const;
    for (;;) {
      const reply = this.ask(bench, request);
      if (reply.status === 'finished') return { id: reply.id, bench, verdict: reply.verdict };
      await sleep(ASK_EVERY_MS, undefined, { signal });
    }
  }

  arm(name: string, given: OpeningDetails | null): Api.TriggerState {
    const { trigger } = this.inForce(name);
    const procedure = given?.procedure ?? trigger?.procedure;
    const settings = { ...(procedure === trigger?.procedure && trigger?.settings), ...given?.settings };
    const details = given && trigger && this.checked(name, { ...given, procedure, settings });
    const reply = this.ask(
      name,
      details ? { ...envelope(), action: 'arm', details } : { ...envelope(), action: 'disarm' },
    );
    if (reply.status !== 'trigger') throw new Error(`the recorder answered an arming with ${reply.status}`);
    return reply.trigger;
  }

  /** The shipped benches that are not recorded are there for analysing files. */
  private all(): Bench[] {
    const { benches } = this.options;
    this.shipped ??= shippedBenchNames()
      .filter((name) => !benches.some((bench) => bench.name === name))
      .map((name) => loadBench(name));
    return [...benches, ...this.shipped];
  }

  /** With an edit that was saved only just now. */
  private inForce(name: string): Bench {
    const { benches, recorder } = this.options;
    recorder.refresh(this.named(name, benches).name);
    return this.named(name, benches);
  }

  /** After the test it is too late to learn that a setting was wrong. */
  private checked(name: string, details: OpeningDetails): OpeningDetails {
    const { procedure } = planOf(this.inForce(name), details.procedure, details.settings);
    return { ...details, procedure };
  }

  private pending(bench: string) {
    return this.options.recorder.status(bench).runs;
  }

  private ask(bench: string, request: RunRequest): RunReply {
    const reply = this.options.recorder.ask(bench, request);
    if (reply.status === 'error') throw new Refusal(409, reply.message, this.causeOf(bench, request));
    return reply;
  }

  /** The recorder refuses in a sentence. Its state, which cannot have changed since, tells why. */
  private causeOf(bench: string, { action }: RunRequest): Api.ErrorCode | undefined {
    const { recording, runs } = this.options.recorder.status(bench);
    if (!recording) return 'standby';
    if (action === 'start' && runs.some(({ state }) => state === 'open')) return 'run-open';
    return action === 'stop' && runs.length === 0 ? 'no-run' : undefined;
  }

  private async startSimulated(bench: string, simulator: Simulator, details: OpeningDetails, fault?: string) {
    await this.options.opening;
    // The agent of the run before may still be waiting for its last receipt.
    if (this.pending(bench).length === 0) await Promise.race([simulator.run?.sent, sleep(500)]);
    if (simulator.run || this.pending(bench).some(({ state }) => state === 'open')) {
      throw new Refusal(409, `a run is open on ${bench}; stop it first`, 'run-open');
    }
    const run = simulator.play(details, fault);
    for (const deadline = performance.now() + SIMULATOR_PATIENCE_MS; performance.now() < deadline; ) {
      await sleep(ASK_EVERY_MS);
      const open = this.pending(bench).find(({ startUs }) => startUs === run.startUs());
      if (!open) continue;
      this.simulated.set(bench, open.key);
      return { key: open.key, started_at: isoTime(open.startUs) };
    }
    run.cut.abort();
    throw new Refusal(503, "the simulator's samples do not reach the recorder; check the broker");
  }

  private async outcomeOf(bench: string, key: string, signal: AbortSignal): Promise<Api.Finished> {
    for (;;) {
      const outcome = this.options.journal.windows.get(key)?.outcome;
      if (outcome) return { id: outcome.id, bench, verdict: outcome.verdict };
      if (this.pending(bench).some((run) => run.key === key && run.state === 'failed')) {
        throw new Refusal(409, "the run could not be finished; the demo's log says why");
      }
      await sleep(ASK_EVERY_MS, undefined, { signal });
    }
  }
}
