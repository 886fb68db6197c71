import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BenchTexts } from '../../archive/bench-texts.js';
import { Journal } from '../../archive/journal/journal.js';
import { repairJournal } from '../../archive/journal/repair.js';
import { Archive } from '../../archive/runs/runs.js';
import { type Database, isBusy, openDatabase } from '../../archive/storage/database.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { longTestReasons } from '../../core/parts/text.js';
import { type Broker, withoutCredentials } from '../../core/site/server.js';
import type { Site } from '../../core/site/site.js';
import { decidingReasons } from '../../core/wording/verdict-text.js';
import { InfluxMirror } from '../../ingest/influx/mirror.js';
import { keepPruning } from '../../ingest/influx/pruning.js';
import { brokerName } from '../../ingest/protocol/link.js';
import { startBroker } from '../../ingest/recorder/broker.js';
import { Recorder } from '../../ingest/recorder/recorder.js';
import { serveConsole } from '../console/index.js';
import { LiveFeed } from '../console/live-feed.js';
import type { ConsoleSettings } from '../console/settings.js';
import { Simulator } from '../console/simulator.js';
import type { Notify } from '../notify.js';
import type { BenchFile } from '../site/benches.js';
import { withAbandoning } from './abandoning.js';
import { BenchInForce } from './bench-in-force.js';
import { BenchStatusReporter } from './bench-status.js';
import type { FinishedRun } from './finish-run.js';
import { Finisher } from './finisher.js';
import { OwnAgents } from './own-agents.js';

/** How long a stop waits for an InfluxDB that takes nothing. What is left follows at the next start. */
const PARTING_MS = 1000;

export interface StationOptions {
  readonly site: Site;
  /** The site config's path. With it, the console can add benches and agents. */
  readonly config?: string;
  readonly benches: readonly BenchFile[];
  readonly console: ConsoleSettings;
  readonly notify: Notify;
  readonly onRun: (finished: FinishedRun) => void;
  /** Makes it a demo: once this resolves, every bench has a simulator for the console to drive. */
  readonly simulateAfter?: Promise<void>;
}

/** What a station records, and where its parts are. No address holds a login. */
export interface Places {
  readonly benches: readonly string[];
  readonly broker: { readonly url: string; readonly embedded: boolean };
  readonly influx?: { readonly url: string; readonly database: string };
  readonly data: string;
  readonly console: string;
}

/** All that `serve` and `demo` run: the recorder, the console, the forwarding to InfluxDB and, if need be, a broker. */
export interface Station {
  readonly broker: Broker;
  readonly recorder: Recorder;
  readonly mirror?: InfluxMirror;
  readonly places: Places;
  stop(): Promise<void>;
}

/** The system frees the lock when its process dies, so a crash leaves nothing to clean up. */
function lockDataFolder(data: string): Database {
  try {
    return openDatabase(join(data, 'recorder.lock'), [''], { exclusive: true });
  } catch (error) {
    if (!isBusy(error)) throw error;
    throw new InputError(`another recorder is using ${data}; stop it, or give this one its own folder with --data`);
  }
}

/** Recording goes on all the same, since a stop cannot be made twice. */
function warnIfUnsealable(archive: Archive, log: Notify): void {
  try {
    archive.checkWritable();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log(
      `warning: runs are recorded, but NONE CAN BE SEALED until this is mended and "serve" is restarted: ${error.message}`,
    );
  }
}

export async function startStation(options: StationOptions): Promise<Station> {
  const { onRun, simulateAfter, notify: log } = options;
  /** It grows with each bench that the console adds. */
  const listed = [...options.site.benches];
  const site = { ...options.site, benches: listed };
  const { data, influx } = site;
  const undo: (() => unknown)[] = [];
  const stop = async () => {
    while (undo.length > 0) await undo.pop()?.();
  };
  const held = <T extends { close(): unknown }>(resource: T): T => {
    undo.push(() => resource.close());
    return resource;
  };

  try {
    held(lockDataFolder(data));
    repairJournal(join(data, 'journal.db'), log);
    const journal = held(Journal.open(join(data, 'journal.db'), { maxBytes: site.journalMaxBytes }));
    const archive = held(Archive.open(data));
    warnIfUnsealable(archive, log);
    const texts = held(new BenchTexts(data));
    /** Those in force. Every part is given this one list, in which an edited bench takes its earlier self's place. */
    const benches: Bench[] = [];
    const keepers = new Map<string, BenchInForce>();
    const paths: string[] = [];
    const keep = (file: BenchFile) => {
      const i = paths.push(file.path) - 1;
      const keeper = new BenchInForce(file, { journal, texts, log, onChange: (bench) => benches.splice(i, 1, bench) });
      keepers.set(file.bench.name, keeper);
      benches.push(keeper.bench);
      return keeper.bench;
    };
    for (const file of options.benches) keep(file);
    const files = () => benches.map((bench, i) => ({ bench, path: paths[i] }));
    undo.push(keepPruning(journal, site, log));
    const finisher = new Finisher({ site, log });
    finisher.start();
    undo.push(() => finisher.stop());

    let broker = site.broker;
    let embeddedUrl: string | undefined;
    if (broker === undefined) {
      const embedded = await startBroker({ ...site.embeddedAccess, port: site.embeddedPort, log });
      undo.push(() => embedded.stop());
      broker = embedded.own;
      embeddedUrl = embedded.url;
    }

    const mirror = influx && new InfluxMirror({ influx, journal, archive, benches, log });
    if (mirror) {
      mirror.start();
      undo.push(() => mirror.stop());
      undo.push(() => Promise.race([mirror.drain(PARTING_MS), sleep(2 * PARTING_MS, undefined, { ref: false })]));
    }

    const feed = new LiveFeed(log, { journal, benches });
    const simulators = new Map<string, Simulator>();
    const recorder = new Recorder({
      journal,
      benches,
      keepers,
      broker,
      log,
      onStored(bench, frame) {
        feed.add(bench, frame);
        simulators.get(bench)?.heard(frame);
      },
      finishRun: withAbandoning({ archive, journal, site, log }, async (ready) => {
        const finished = await finisher.finish(ready);
        onRun(finished);
        const { id, bench, verdict, simulated } = finished.run;
        feed.finished({ id, bench, verdict });
        const display = { ...site.documents.display, language: 'en' } as const;
        const { result, certificate, handover, whole } = finished;
        if (!whole)
          return { id, verdict, certificate, reasons: decidingReasons({ result, display }), simulated, handover };
        const { test, report } = whole;
        const reasons = longTestReasons(test, display);
        return {
          id,
          test: test.id,
          verdict: test.verdict,
          certificate: report,
          reasons,
          simulated: test.result.simulated,
        };
      }),
    });
    undo.push(() => recorder.stop());
    await recorder.start();

    for (const bench of simulateAfter ? benches : []) {
      const simulator = new Simulator({ bench, broker, data, feed, log });
      simulators.set(bench.name, simulator);
      undo.push(() => simulator.stop());
    }
    const opening = simulateAfter?.then(() => {
      for (const simulator of simulators.values()) simulator.start();
    });
    const fileOf = (name: string) => files()[benches.findIndex((bench) => bench.name === name)];
    const agents = new OwnAgents({ site, broker, feed, simulators, fileOf, log });
    undo.push(() => agents.stop());
    for (const agent of simulateAfter ? [] : (site.agents ?? [])) {
      if (keepers.has(agent.bench)) agents.start(agent);
      else
        log(`WARNING: the site config lists an agent of ${agent.bench}, which is not recorded here, so it is not run`);
    }
    const record = (file: BenchFile) => {
      listed.push(file.path);
      return recorder.add(keep(file));
    };
    const setup = { config: options.config, agents, files, record };
    const parts = { benches, recorder, journal, mirror, feed, simulators, opening, ...setup };
    const served = await serveConsole(site, options.console, parts, log);
    undo.push(() => served.stop());
    if (mirror) {
      const { backend } = served;
      const told = { status: () => backend.benches.status(), progressOf: backend.history.campaign };
      const reporter = new BenchStatusReporter({ ...told, archive, mirror, log });
      reporter.start();
      undo.push(() => reporter.stop());
    }

    const places = {
      benches: benches.map(({ name }) => name),
      broker: { url: embeddedUrl ?? brokerName(broker), embedded: embeddedUrl !== undefined },
      influx: influx && { url: withoutCredentials(influx.url), database: influx.database },
      data,
      console: served.url,
    };
    return { broker, recorder, mirror, places, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
