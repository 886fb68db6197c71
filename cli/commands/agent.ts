import type { Command } from 'commander';
import { InputError, quote } from '../../core/errors.js';
import { SOURCE_USAGE } from '../../ingest/agent/sources/index.js';
import { loadSite } from '../../lab/site/site.js';
import { type AgentOptions, openAgent } from '../../lab/station/agent.js';
import { interruption } from '../interrupt.js';
import { benchOption, collect } from '../options/common.js';
import { addFileOptions } from '../options/file.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print } from '../output.js';

interface Options extends Omit<AgentOptions, 'pace' | 'baud'> {
  readonly pace: string;
  readonly baud?: string;
}

async function agent(options: Options): Promise<void> {
  if (!/^\d*\.?\d+$/.test(options.pace)) {
    throw new InputError(`--pace ${quote(options.pace)} must be a number: 1 is real time, and 0 is flat out`);
  }
  if (options.baud !== undefined && !/^[1-9]\d{1,7}$/.test(options.baud)) {
    throw new InputError(`--baud ${quote(options.baud)} must be a whole number, such as 115200`);
  }
  const baud = options.baud === undefined ? undefined : Number(options.baud);
  const opened = await openAgent({ ...options, pace: Number(options.pace), baud }, note);
  if (options.campaign !== undefined) {
    // An agent seldom needs the archive's modules, and often runs on a small computer.
    const { warnOfNewCampaign } = await import('../../lab/history/names.js');
    warnOfNewCampaign(loadSite(options).data, options.campaign, note);
  }
  const sent = await opened.send(interruption());

  if (sent.dropped > 0) note(`WARNING: ${sent.dropped} values were dropped while the spool was full`);
  if (sent.damaged > 0) note('WARNING: frames were damaged in a spool, and are reported to the recorder as lost');
  if (sent.unreceipted > 0) {
    note(
      `${sent.unreceipted} frames have no receipt yet; the next agent of this bench with the same --data sends them`,
    );
  } else if (sent.damaged === 0) {
    print(`The recorder has all ${sent.values} values sent by source ${sent.source}.`);
  }
  if (sent.interrupted) note('the replay was interrupted');
  if (sent.interrupted || sent.unreceipted > 0 || sent.dropped + sent.damaged > 0) process.exitCode = EXIT.undecided;
}

export function register(program: Command): void {
  const command = program
    .command('agent')
    .description("send a source's samples to the recorder, keeping each until it is receipted")
    .addOption(benchOption())
    .requiredOption('--source <source>', `where the samples come from: ${SOURCE_USAGE}`)
    .option('--name <name>', "the source's name in topics and InfluxDB; a replay adds a suffix")
    .option('--pace <n>', 'replay at n times real time; 0 is flat out', '1')
    .option('--baud <n>', "a serial port's speed (default: the bench file's, or 115200; 19200 for Modbus RTU)")
    .option('--seed <n>', "picks the simulator's noise", '1')
    .option('--fault <name>', 'a fault to simulate')
    .option('--scenario <name>', "a sensor's habit or a manoeuvre to simulate; repeatable", collect);
  addSiteOptions(addRunOptions(addFileOptions(command))).action(agent);
}
