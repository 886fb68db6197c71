import type { Command } from 'commander';
import type { Progress } from '../../core/history/campaign.js';
import { type DemoEvent, type DemoOptions, runDemo } from '../../lab/station/demo.js';
import type { FinishedRun } from '../../lab/station/finish-run.js';
import { interruption } from '../interrupt.js';
import { addConsoleOptions } from '../options/console.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, table } from '../output.js';
import { decidingCheck, resultText } from '../text/result.js';
import { placesText } from '../text/status.js';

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

function printCampaign(name: string, { verdict, done, planned, blocks }: Progress): void {
  const [failed, allowed] = (['failed', 'may_fail'] as const).map((key) =>
    blocks.reduce((sum, block) => sum + block[key], 0),
  );
  print(`\nCampaign ${name}: ${verdict} (${done} of ${planned} stops; ${failed} failed, and ${allowed} may)`);
}

function show(event: DemoEvent): void {
  switch (event.kind) {
    case 'started':
      note(placesText(event.places));
      break;
    case 'run': {
      const { run, result, certificate } = event.finished;
      // The first in full, to show what a result holds; the rest are in the summary.
      if (event.number === 1 || !event.scripted) {
        print(`\nRun ${run.id}${run.specimen ? `: ${run.specimen}` : ''}\n${resultText(result)}\n`);
      }
      if (!event.scripted) print(`Certificate: ${certificate}`);
      break;
    }
    case 'played':
      printSummary(event.finished);
      break;
    case 'campaign':
      printCampaign(event.name, event.progress);
      break;
    case 'report':
      print(`Brake-test report: ${event.path}`);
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
    .option('--bench <bench>', "play one bench alone, such as a template's: its name, or its file")
    .option('--exit', 'end once the runs are sealed and forwarded');
  addSiteOptions(addConsoleOptions(command)).action(demo);
}
