import type { Command } from 'commander';
import { planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { runAgent } from '../../ingest/agent/agent.js';
import { openSource, SOURCE_USAGE } from '../../ingest/agent/sources/index.js';
import type { ReadOptions } from '../../ingest/files/index.js';
import { brokerName } from '../../ingest/protocol/link.js';
import { detailsOf, parseSettings, type RunOptions } from '../../lab/input/details.js';
import { loadBench } from '../../lab/site/benches.js';
import { brokerUrl, loadSite, type SiteOptions } from '../../lab/site/site.js';
import { benchOption, collect } from '../options/common.js';
import { addFileOptions } from '../options/file.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print } from '../output.js';

interface Options extends SiteOptions, RunOptions, ReadOptions {
  readonly bench: string;
  readonly source: string;
  readonly pace: string;
  readonly baud?: string;
  readonly seed: string;
  readonly fault?: string;
  readonly scenario?: string[];
  readonly name?: string;
}

function simulateRun(bench: Bench, options: Options) {
  if (!/^\d{1,9}$/.test(options.seed))
    throw new InputError(`--seed ${quote(options.seed)} must be a whole number, such as 7`);
  const procedure = options.procedure ?? [...bench.procedures.keys()][0];
  const settings = options.set ? parseSettings(options.set) : exampleSettings(bench, procedure);
  const details = detailsOf(bench, options, settings);
  const { setup } = planOf(bench, procedure, settings);
  const { seed, fault, scenario: scenarios } = options;
  return { details, recording: simulate({ bench, procedure, setup, seed: Number(seed), fault, scenarios }) };
}

async function agent(options: Options): Promise<void> {
  if (!/^\d*\.?\d+$/.test(options.pace)) {
    throw new InputError(`--pace ${quote(options.pace)} must be a number: 1 is real time, and 0 is flat out`);
  }
  if (options.baud !== undefined && !/^[1-9]\d{1,7}$/.test(options.baud)) {
    throw new InputError(`--baud ${quote(options.baud)} must be a whole number, such as 115200`);
  }
  const site = loadSite(options);
  const broker = brokerUrl(site);
  const bench = loadBench(options.bench, site);
  const source = await openSource(options.source, {
    bench,
    pace: Number(options.pace),
    map: options.map,
    file: options,
    baud: options.baud === undefined ? undefined : Number(options.baud),
    log: note,
    details: () => detailsOf(bench, options),
    simulate: () => simulateRun(bench, options),
  });
  const { procedure, set, specimen, operator, campaign } = options;
  if (!source.replay && (procedure ?? set ?? specimen ?? operator ?? campaign)) {
    note('a live source opens no run, so the run\'s details are not used; give them to "run start"');
  }

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  note(`sending ${source.simulated ? 'simulated ' : ''}samples of bench ${bench.name} to ${brokerName(broker)}`);
  const { name } = options;
  const sent = await runAgent({
    bench: bench.name,
    source,
    broker,
    data: site.data,
    name,
    spoolMaxBytes: site.spoolMaxBytes,
    log: note,
    signal: stop.signal,
  });

  if (sent.values + sent.dropped === 0 && !stop.signal.aborted) {
    throw new InputError('the input ended with no samples; docs/connecting.md shows how lines must look');
  }
  if (sent.dropped > 0) note(`WARNING: ${sent.dropped} values were dropped while the spool was full`);
  if (sent.unreceipted > 0) {
    note(
      `${sent.unreceipted} frames have no receipt yet; the next agent of this bench with the same --data sends them`,
    );
  } else {
    print(`The recorder has all ${sent.values} values sent by source ${sent.source}.`);
  }
  const cut = source.replay && stop.signal.aborted;
  if (cut) note('the replay was interrupted');
  if (cut || sent.unreceipted > 0 || sent.dropped > 0) process.exitCode = EXIT.undecided;
}

export function register(program: Command): void {
  const command = program
    .command('agent')
    .description("send a source's samples to the recorder, keeping each until it is receipted")
    .addOption(benchOption())
    .requiredOption('--source <source>', SOURCE_USAGE)
    .option('--name <name>', "the source's name in topics and in InfluxDB; a replay adds a suffix of its own")
    .option('--pace <n>', 'replay at n times real time; 0 is flat out', '1')
    .option('--baud <n>', "a serial port's speed (default: the bench file's, or 115200)")
    .option('--seed <n>', "the simulator's seed", '1')
    .option('--fault <name>', 'a fault for the simulator to show')
    .option('--scenario <name>', "a sensor's habit or a manoeuvre for the simulator to show; may be repeated", collect);
  addSiteOptions(addRunOptions(addFileOptions(command))).action(agent);
}
