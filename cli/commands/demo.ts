import { join } from 'node:path';
import type { Command } from 'commander';
import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { replayRecording } from '../../ingest/agent/replay.js';
import type { InfluxMirror } from '../../ingest/influx/mirror.js';
import { brokerName } from '../../ingest/protocol/link.js';
import { campaignNames, openCampaign, startCampaign } from '../../lab/campaign/progress.js';
import { draftCampaignReport } from '../../lab/documents/issuing.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { packagePath } from '../../lab/package.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import type { FinishedRun } from '../../lab/station/finish-run.js';
import { type Station, startStation } from '../../lab/station/station.js';
import { interruption, untilAborted } from '../interrupt.js';
import { addConsoleOptions, type ConsoleFlags, consoleSettingsOf } from '../options/console.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, table } from '../output.js';
import { decidingCheck, resultText } from '../text/result.js';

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

/** How long the demo waits for a server that takes nothing. `serve` and `agent` wait for ever. */
const PATIENCE_MS = 10_000;

interface Stage {
  readonly station: Station;
  readonly data: string;
  readonly campaign: string;
  readonly signal: AbortSignal;
}

async function play(scene: Scene, bench: Bench, { station, data, campaign, signal }: Stage): Promise<void> {
  const { procedure, specimen, seed, fault } = scene;
  const settings = { ...exampleSettings(bench, procedure), ...scene.settings };
  const recording = simulate({ bench, procedure, setup: planOf(bench, procedure, settings).setup, seed, fault });
  const details = { procedure, settings, specimen, ...(bench.name === DYNAMOMETER && { campaign }) };
  const { broker, recorder } = station;

  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  signal.addEventListener('abort', () => giveUp.abort());
  // Spools of its own, so that the demo never takes what a real agent has left for another recorder.
  const agent = { broker, data: join(data, 'demo'), log: note, signal: giveUp.signal };
  const sent = await replayRecording({ bench, recording, details, pace: 0, ...agent }).finally(() =>
    clearTimeout(timer),
  );
  if (signal.aborted) return;
  if (sent.unreceipted > 0) {
    throw new InputError(`nothing gets through the broker at ${brokerName(broker)}; start it, or leave --broker out`);
  }
  note(`${specimen}: ${sent.values} values went over MQTT and were receipted`);
  await recorder.idle();
}

async function confirmForwarded(mirror: InfluxMirror): Promise<void> {
  if (!(await mirror.drain(PATIENCE_MS))) {
    const reason = mirror.samples.outage ?? mirror.results.outage ?? 'no answer';
    throw new InputError(`InfluxDB did not take the runs (${reason}); they are kept, and follow at the next start`);
  }
  if (mirror.samples.rejectedWrites + mirror.results.rejectedWrites > 0) {
    throw new InputError('InfluxDB refused some points, as said above; name another database in BENCHCERT_DATABASE');
  }
  await mirror.reportHealth();
  note('InfluxDB has every sample and result.');
}

function printSummary(finished: readonly FinishedRun[]): void {
  const rows = finished.map(({ run, result, certificate }) => [
    run.id,
    run.specimen ?? '',
    decidingCheck(result),
    run.verdict,
    certificate,
  ]);
  print(`\n${table([['Run', 'Specimen', 'Closest to its limit', 'Verdict', 'Certificate'], ...rows], '')}`);
}

/** A plan never changes and extra stops stay in its log, so each demo has a campaign of its own. */
async function startDemoCampaign(data: string): Promise<string> {
  const taken = new Set(await withArchive(data, (archive) => campaignNames(archive, data)));
  let number = 1;
  while (taken.has(`demo-${number}`)) number++;
  startCampaign({ data, benches: [] }, `demo-${number}`, packagePath('fixtures/plans/demo.yaml'));
  return `demo-${number}`;
}

const reportCampaign = (site: Site, name: string) =>
  withArchive(site.data, async (archive) => {
    const { verdict, done, planned, blocks } = openCampaign(archive, site.data, name).progress;
    const [failed, allowed] = (['failed', 'may_fail'] as const).map((key) =>
      blocks.reduce((sum, block) => sum + block[key], 0),
    );
    print(`\nCampaign ${name}: ${verdict} (${done} of ${planned} stops; ${failed} failed, and ${allowed} may)`);
    print(`Brake-test report: ${await draftCampaignReport(site, archive, name)}`);
  });

async function demo(options: SiteOptions & ConsoleFlags & { readonly exit?: boolean }): Promise<void> {
  const site = { ...loadSite(options), embeddedPort: 0 };
  const benches = new Map(SCENES.map(({ bench }) => [bench, loadBench(bench)]));
  const finished: FinishedRun[] = [];
  const onRun = (one: FinishedRun) => {
    finished.push(one);
    // The first in full, to show what a result holds; the rest are in the summary.
    if (finished.length === 1 || finished.length > SCENES.length) {
      print(`\nRun ${one.run.id}${one.run.specimen ? `: ${one.run.specimen}` : ''}\n${resultText(one.result)}\n`);
    }
    if (finished.length > SCENES.length) print(`Certificate: ${one.certificate}`);
  };
  const signal = interruption();
  let handOver = () => {};
  const station = await startStation({
    site,
    benches: [...benches.values()],
    console: consoleSettingsOf(site, options),
    onRun,
    simulateAfter: new Promise((resolve) => {
      handOver = resolve;
    }),
  });
  try {
    // Its simulated runs would otherwise be sealed in the archive of a real bench.
    const taken = [...benches.keys()].find((name) => station.recorder.status(name).rivals.length > 0);
    if (taken) {
      throw new InputError(`another recorder has bench ${taken} at ${brokerName(station.broker)}; leave --broker out`);
    }
    const campaign = await startDemoCampaign(site.data);
    for (const scene of SCENES) {
      await play(scene, benches.get(scene.bench) as Bench, { station, data: site.data, campaign, signal });
      if (signal.aborted) return;
    }
    printSummary(finished);
    await reportCampaign(site, campaign);
    // The recorder has already said why a run could not be finished.
    if (finished.length < SCENES.length) process.exitCode = EXIT.badInput;
    if (station.mirror) await confirmForwarded(station.mirror);
    if (options.exit || signal.aborted) return;
    handOver();
    print(`\nConsole: ${station.consoleUrl} (open it in a browser to run the simulated benches)`);
    note(`Still recording what agents send to ${brokerName(station.broker)}. Press Ctrl-C to stop.`);
    await untilAborted(signal);
  } finally {
    await station.stop();
  }
}

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('take simulated runs of every rig from an agent to their certificates')
    .option('--exit', 'end once the runs are sealed and forwarded');
  addSiteOptions(addConsoleOptions(command)).action(demo);
}
