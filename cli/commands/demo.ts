import type { Command } from 'commander';
import type { Progress } from '../../core/history/campaign.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { decidingReason } from '../../core/wording/verdict-text.js';
import { type DemoEvent, type DemoOptions, runDemo } from '../../lab/station/demo.js';
import type { FinishedRun } from '../../lab/station/finish-run.js';
import { colouredVerdict } from '../colour.js';
import { interruption } from '../interrupt.js';
import { addConsoleOptions } from '../options/console.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, shortPath, table } from '../output.js';
import { placesText } from '../text/status.js';

const reasonOf = ({ result }: FinishedRun): string => decidingReason({ result, display: DEFAULT_DISPLAY }) ?? '';

function printSummary(finished: readonly FinishedRun[]): void {
  const rows = finished.map(({ run, certificate }) => [
    run.id,
    run.specimen ?? '',
    colouredVerdict(run.verdict, run),
    shortPath(certificate),
  ]);
  print(`\n${table([['Run', 'Specimen', 'Verdict', 'Certificate'], ...rows], '')}\n`);
  // The first shows what a pass rests on.
  for (const one of finished.filter(({ run }, i) => (i === 0 || run.verdict !== 'pass') && run.verdict !== 'none'))
    print(`${one.run.id}: ${reasonOf(one)}`);
}

function printCampaign(name: string, { verdict, simulated, done, planned, blocks }: Progress): void {
  const [failed, allowed] = (['failed', 'may_fail'] as const).map((key) =>
    blocks.reduce((sum, block) => sum + block[key], 0),
  );
  print(
    `\nCampaign ${name}: ${colouredVerdict(verdict, { simulated })} (${done} of ${planned} stops; ${failed} failed, and ${allowed} may)`,
  );
}

function show(event: DemoEvent): void {
  switch (event.kind) {
    case 'started':
      note(placesText({ ...event.places, data: shortPath(event.places.data) }));
      note('\nSending simulated runs over MQTT, and certifying each.');
      break;
    case 'run': {
      if (event.scripted) break;
      const { run, certificate } = event.finished;
      print(
        `\nRun ${run.id}${run.specimen ? ` (${run.specimen})` : ''}: ${colouredVerdict(run.verdict, run)}. ${reasonOf(event.finished)}`,
      );
      print(`Certificate: ${shortPath(certificate)}`);
      break;
    }
    case 'played':
      printSummary(event.finished);
      break;
    case 'campaign':
      printCampaign(event.name, event.progress);
      break;
    case 'report':
      print(`Brake-test report: ${shortPath(event.path)}`);
      break;
    case 'open':
      print(`\nConsole: ${event.console} (open it in a browser to run the simulated benches)`);
      note(`Still recording what agents send to ${event.broker}. Press Ctrl-C to stop.`);
  }
}

async function demo(options: DemoOptions): Promise<void> {
  const { unfinished } = await runDemo(options, { signal: interruption(), notify: note, onEvent: show });
  // The recorder has already said why a run could not be finished.
  if (unfinished > 0) process.exitCode = EXIT.badInput;
}

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('take simulated runs of every rig from an agent to their certificates')
    .option('--bench <bench>', "play only this bench, such as a template's")
    .option('--exit', 'end once the runs are sealed and forwarded');
  addSiteOptions(addConsoleOptions(command)).action(demo);
}
