import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import type { OpeningDetails } from '../../core/run/run.js';
import { fromSi, parseUnit } from '../../core/units.js';
import type { SourceState } from '../../dashboards/console/api.js';
import { exampleSettings, simulate, truthOf } from '../../fixtures/simulators/index.js';
import { measure } from '../../fixtures/simulators/sensors.js';
import { runAgent } from '../../ingest/agent/agent.js';
import { replaySource } from '../../ingest/agent/replay.js';
import type { Batch, Source } from '../../ingest/agent/source.js';
import { withComputed } from '../../ingest/computed/recording.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import type { Column } from '../../ingest/protocol/frame.js';
import type { Broker, Log } from '../../ingest/protocol/link.js';
import { watchedBench } from './live-channels.js';
import type { LiveFeed } from './live-feed.js';

const IDLE = { source: 'simulator-idle', everyMs: 100, seconds: 10 };
/** The idle samples give way to any source that was heard this recently. */
const YIELDS_MS = 10_000;

export interface SimulatorOptions {
  /** Read at each use, so it may follow edits. */
  readonly bench: Bench;
  readonly broker: Broker;
  readonly data: string;
  readonly feed: LiveFeed;
  readonly log: Log;
}

export interface SimulatedRun {
  /** Known once its first frame is on its way. */
  startUs(): number | undefined;
  /** Ends the run where it is, as an operator's stop does. */
  readonly cut: AbortController;
  readonly sent: Promise<unknown>;
}

/** What the bench's sensors read of a rig that stays as it is before a run. */
function idleColumns(bench: Bench): Column[] {
  const [procedure] = bench.procedures.keys();
  const { setup } = planOf(bench, procedure, exampleSettings(bench, procedure));
  const truth = truthOf({ bench, procedure, setup, seed: 1 });
  const signals = truth.signals.map((signal) => ({ ...signal, at: () => signal.at(0) }));
  const channels = measure({ ...truth, signals, duration: IDLE.seconds }, bench, 1);
  return [...withComputed({ channels }, watchedBench(bench))].map(([name, { givenUnit, values }]) => {
    const unit = parseUnit(givenUnit);
    return { name, unit: givenUnit, values: values.map((value) => fromSi(value, unit)) };
  });
}

function cuttable(source: Source, cut: AbortSignal, onStart: (startUs: number) => void): Source {
  async function* read(signal: AbortSignal): AsyncGenerator<readonly Batch[]> {
    let [mark, untilUs]: [Batch['mark'], number] = [undefined, 0];
    for await (const batches of source.read(AbortSignal.any([signal, cut]))) {
      for (const batch of batches) [mark, untilUs] = [batch.mark ?? mark, batch.untilUs];
      if (mark) onStart(mark.startUs);
      yield batches;
    }
    if (mark?.endUs !== null) return;
    const endUs = Math.max(untilUs, mark.startUs);
    yield [{ untilUs: endUs, blocks: [], mark: { ...mark, endUs } }];
  }
  return { ...source, read };
}

/**
 * One simulated bench. A run goes in real time through an agent and MQTT, like any other. The samples between runs
 * go to the live view alone, so they reach no disk, no InfluxDB and no run.
 */
export class Simulator {
  run?: SimulatedRun;
  private timer?: NodeJS.Timeout;
  private columns: Column[] = [];
  /** The bench that `columns` are of. */
  private columnsOf?: Bench;
  private sequence = 0;
  private quietUntilMs = 0;
  private stopper = new AbortController();

  constructor(private readonly options: SimulatorOptions) {}

  start(): void {
    this.stopper = new AbortController();
    this.columnsOf = this.options.bench;
    this.columns = idleColumns(this.columnsOf);
    this.timer = setInterval(() => this.idle(), IDLE.everyMs);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    this.stopper.abort();
    await this.run?.sent;
  }

  /** Call for each frame that the recorder stores of this bench. */
  heard({ last }: { readonly last: boolean }): void {
    this.quietUntilMs = last ? 0 : performance.now() + YIELDS_MS;
  }

  /** Undefined while a run or another source has the bench. */
  idleSource(): SourceState | undefined {
    if (!this.timer || this.columns.length === 0 || performance.now() < this.quietUntilMs) return undefined;
    const channels = this.columns.map(({ name }) => name);
    const rate_hz = 1000 / IDLE.everyMs;
    return { name: IDLE.source, state: 'live', silent_s: 0, rate_hz, channels, missing_frames: 0, clock_offset_s: 0 };
  }

  play(details: OpeningDetails, fault?: string): SimulatedRun {
    const { bench, broker, data, log } = this.options;
    const { procedure, setup } = planOf(bench, details.procedure, details.settings);
    const recording = simulate({ bench, procedure, setup, settings: details.settings, seed: randomInt(1e9), fault });
    const cut = new AbortController();
    let startUs: number | undefined;
    const replay = replaySource('simulator', { bench, recording, details, pace: 1 });
    const source = cuttable(replay, cut.signal, (us) => {
      startUs = us;
    });
    this.heard({ last: false });
    // Spools of its own, so that the demo never takes what a real agent has left for another recorder.
    const sent = runAgent({
      bench: bench.name,
      source,
      broker,
      data: join(data, 'demo'),
      log,
      signal: this.stopper.signal,
    })
      .catch((error) => log(`${bench.name}: the simulator failed: ${messageOf(error)}`))
      .finally(() => {
        this.run = undefined;
      });
    this.run = { cut, sent, startUs: () => startUs };
    return this.run;
  }

  private followEdit(): void {
    const { bench, log } = this.options;
    if (bench === this.columnsOf) return;
    [this.columnsOf, this.columns] = [bench, []];
    try {
      this.columns = idleColumns(bench);
    } catch (error) {
      log(`${bench.name}: WARNING: the edited bench cannot be simulated: ${messageOf(error)}`);
    }
  }

  private idle(): void {
    this.followEdit();
    if (!this.idleSource()) return;
    const sequence = ++this.sequence;
    const columns = this.columns.map((column) => {
      return { ...column, values: Float64Array.of(column.values[sequence % column.values.length]) };
    });
    const blocks = [{ timesUs: Float64Array.of(nowUs()), columns }];
    // Each frame is a last one, so any other source may take the channels at once.
    const frame = {
      source: IDLE.source,
      boot: '',
      sequence,
      simulated: true,
      inRun: false,
      last: true,
      unstored: true,
      blocks,
    };
    this.options.feed.add(this.options.bench.name, frame);
  }
}
