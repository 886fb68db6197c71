import { join } from 'node:path';
import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { Progress } from '../../core/history/campaign.js';
import { inTurn } from '../../core/progress.js';
import { exampleSettings, faultsOf, simulate, truthOf } from '../../fixtures/simulators/index.js';
import { replayRecording } from '../../ingest/agent/replay.js';
import type { InfluxMirror } from '../../ingest/influx/mirror.js';
import { brokerName } from '../../ingest/protocol/link.js';
import { DEMO_OPERATOR } from '../../reports/wording/demo.js';
import { openCampaign, startCampaign } from '../campaign/progress.js';
import { type ConsoleOptions, consoleSettingsOf } from '../console/settings.js';
import { draftCampaignReport } from '../documents/issuing.js';
import { withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { packagePath } from '../package.js';
import { findBench } from '../site/benches.js';
import { loadSite, type SiteOptions } from '../site/site.js';
import type { FinishedRun } from './finish-run.js';
import { type Places, type Station, startStation } from './station.js';
import { untilAborted } from './until-aborted.js';

export interface DemoOptions extends SiteOptions, ConsoleOptions {
  /** End once the runs are sealed and forwarded, instead of going on as a station. */
  readonly exit?: boolean;
  /** Play this bench alone, in place of the shipped ones. */
  readonly bench?: string;
}

/** In the order in which they come. Runs go on coming once the console is `open`. */
export type DemoEvent =
  | { readonly kind: 'started'; readonly places: Places }
  | { readonly kind: 'run'; readonly finished: FinishedRun; readonly number: number; readonly scripted: boolean }
  | { readonly kind: 'played'; readonly finished: readonly FinishedRun[] }
  | { readonly kind: 'campaign'; readonly name: string; readonly progress: Progress }
  | { readonly kind: 'report'; readonly path: string }
  | { readonly kind: 'open'; readonly console: string; readonly broker: string };

export interface DemoHooks {
  readonly signal: AbortSignal;
  readonly notify: Notify;
  readonly onEvent: (event: DemoEvent) => void;
}

interface Scene {
  readonly bench: string;
  readonly procedure: string;
  readonly specimen: string;
  readonly seed: number;
  readonly fault?: string;
  /** Laid over the simulator's example settings. */
  readonly settings?: Readonly<Record<string, string>>;
}

/** The bench of fixtures/plans/demo.yaml: its scenes make up the campaign. */
const DYNAMOMETER = 'brake-dynamometer';
const STOP = { bench: DYNAMOMETER, procedure: 'stop', specimen: 'Simulated sound brake' };

const SCENES: readonly Scene[] = [
  { ...STOP, seed: 1 },
  { ...STOP, specimen: 'Simulated fading brake', seed: 2, fault: 'fading-brake' },
  { ...STOP, seed: 7, settings: { condition: 'rejected-takeoff' } },
  { bench: 'hydraulic-motor', procedure: 'start', specimen: 'Simulated gerotor motor', seed: 3 },
  { bench: 'platform-lift', procedure: 'lift', specimen: 'Simulated platform lift', seed: 4 },
  { bench: 'counterbalance-hoist', procedure: 'lower', specimen: 'Simulated counterbalance valve', seed: 5 },
  { bench: 'drum-tipper', procedure: 'cycle', specimen: 'Simulated drum tipper', seed: 6 },
];

/** A healthy run of its first procedure, and one with each fault. Refuses a bench that no simulator fits. */
function scenesOf(bench: Bench): Scene[] {
  const [procedure] = bench.procedures.keys();
  const { setup } = planOf(bench, procedure, exampleSettings(bench, procedure));
  truthOf({ bench, procedure, setup, seed: 1 });
  return [undefined, ...faultsOf(bench, procedure)].map((fault, i) => {
    return { bench: bench.name, procedure, specimen: `Simulated ${fault ?? 'sound specimen'}`, seed: i + 1, fault };
  });
}

/** How long the demo waits for a server that takes nothing. `serve` and `agent` wait for ever. */
const PATIENCE_MS = 10_000;

interface Stage {
  readonly station: Station;
  readonly data: string;
  readonly campaign?: string;
  readonly signal: AbortSignal;
  readonly notify: Notify;
}

async function play(scene: Scene, bench: Bench, { station, data, campaign, signal, notify }: Stage): Promise<void> {
  const { procedure, specimen, seed, fault } = scene;
  const settings = { ...exampleSettings(bench, procedure), ...scene.settings };
  const recording = simulate({ bench, procedure, setup: planOf(bench, procedure, settings).setup, seed, fault });
  const item = {
    specimen,
    part_number: `SIM-${procedure.toUpperCase()}`.slice(0, 200),
    serial_number: `SIM-${String(seed).padStart(4, '0')}`,
    item_condition: 'New (simulated)',
    customer: 'Simulated customer',
    operator: DEMO_OPERATOR,
  };
  const details = { procedure, settings, ...item, ...(bench.name === DYNAMOMETER && { campaign }) };
  const { broker, recorder } = station;

  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  signal.addEventListener('abort', () => giveUp.abort());
  // Spools of its own, so that the demo never takes what a real agent has left for another recorder.
  const agent = { broker, data: join(data, 'demo'), log: notify, signal: giveUp.signal };
  const sent = await replayRecording({ bench, recording, details, pace: 0, ...agent }).finally(() =>
    clearTimeout(timer),
  );
  if (signal.aborted) return;
  if (sent.unreceipted > 0) {
    throw new InputError(`nothing gets through the broker at ${brokerName(broker)}; start it, or leave --broker out`);
  }
  await recorder.idle();
}

async function confirmForwarded(mirror: InfluxMirror, notify: Notify): Promise<void> {
  if (!(await mirror.drain(PATIENCE_MS))) {
    const reason = mirror.samples.outage ?? mirror.results.outage ?? 'no answer';
    throw new InputError(`InfluxDB did not take the runs (${reason}); they are kept, and follow at the next start`);
  }
  if (mirror.samples.rejectedWrites + mirror.results.rejectedWrites > 0) {
    throw new InputError('InfluxDB refused some points, as said above; name another database in BENCHCERT_DATABASE');
  }
  await mirror.reportHealth();
  notify('InfluxDB has every sample and result.');
}

/** A plan never changes and extra stops stay in its log, so each demo has a campaign of its own. */
async function startDemoCampaign(data: string): Promise<string> {
  const taken = new Set(await withArchive(data, (archive) => archive.history().campaigns()));
  let number = 1;
  while (taken.has(`demo-${number}`)) number++;
  startCampaign({ data, benches: [] }, `demo-${number}`, packagePath('fixtures/plans/demo.yaml'));
  return `demo-${number}`;
}

/** Plays every scene through a station of its own. `unfinished` counts the runs that were sent but not certified. */
export async function runDemo(
  options: DemoOptions,
  { signal, notify, onEvent }: DemoHooks,
): Promise<{ unfinished: number }> {
  const loaded = loadSite(options);
  const site = { ...loaded, embeddedPort: 0, documents: { ...loaded.documents, demo: true } };
  const own = options.bench === undefined ? undefined : findBench(options.bench, site);
  const scenes = own ? scenesOf(own.bench) : SCENES;
  const files = own ? [own] : [...new Set(SCENES.map(({ bench }) => bench))].map((name) => findBench(name));
  const benches = new Map(files.map(({ bench }) => [bench.name, bench]));
  const finished: FinishedRun[] = [];
  const onRun = (one: FinishedRun) => {
    finished.push(one);
    onEvent({ kind: 'run', finished: one, number: finished.length, scripted: finished.length <= scenes.length });
  };
  let handOver = () => {};
  const station = await startStation({
    site,
    benches: files,
    console: consoleSettingsOf(site, options),
    notify,
    onRun,
    simulateAfter: new Promise((resolve) => {
      handOver = resolve;
    }),
  });
  try {
    onEvent({ kind: 'started', places: station.places });
    // Its simulated runs would otherwise be sealed in the archive of a real bench.
    const taken = [...benches.keys()].find((name) => station.recorder.status(name).rivals.length > 0);
    if (taken) {
      throw new InputError(`another recorder has bench ${taken} at ${brokerName(station.broker)}; leave --broker out`);
    }
    const campaign = own ? undefined : await startDemoCampaign(site.data);
    for (const scene of inTurn(scenes, () => 'playing a simulated run')) {
      await play(scene, benches.get(scene.bench) as Bench, { station, data: site.data, campaign, signal, notify });
      if (signal.aborted) return { unfinished: 0 };
    }
    onEvent({ kind: 'played', finished: [...finished] });
    await withArchive(site.data, async (archive) => {
      if (!campaign) return;
      onEvent({ kind: 'campaign', name: campaign, progress: openCampaign(archive, campaign).progress });
      onEvent({ kind: 'report', path: await draftCampaignReport(site, archive, campaign, notify) });
    });
    const unfinished = Math.max(0, scenes.length - finished.length);
    if (station.mirror) await confirmForwarded(station.mirror, notify);
    if (!options.exit && !signal.aborted) {
      handOver();
      onEvent({ kind: 'open', console: station.places.console, broker: brokerName(station.broker) });
      await untilAborted(signal);
    }
    return { unfinished };
  } finally {
    await station.stop();
  }
}
