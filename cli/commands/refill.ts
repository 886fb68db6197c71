import type { Command } from 'commander';
import { type RefillOptions, type RefillOutcome, refillInflux } from '../../lab/station/refill.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, printJson } from '../output.js';

function summary({ runs, withoutSamples, damaged, rejectedWrites, url, database }: RefillOutcome): string {
  return [
    `Wrote ${runs} sealed ${runs === 1 ? 'run' : 'runs'} and the journal's samples to ${url}, database ${database}.`,
    withoutSamples.length > 0 && `Results only, as no source sent their samples: ${withoutSamples.join(', ')}.`,
    damaged.length > 0 && `Left out as damaged: ${damaged.join(', ')}.`,
    rejectedWrites > 0 && `InfluxDB refused some points of ${rejectedWrites} of the writes.`,
  ]
    .filter(Boolean)
    .join('\n');
}

async function run(options: RefillOptions & { readonly json?: boolean }): Promise<void> {
  const done = await refillInflux(options, note);
  const { runs, withoutSamples, damaged, rejectedWrites } = done;
  if (options.json) printJson({ runs, without_samples: withoutSamples, damaged, rejected_writes: rejectedWrites });
  else print(summary(done));
  if (damaged.length > 0 || rejectedWrites > 0) process.exitCode = EXIT.fail;
}

export function register(program: Command): void {
  const command = program
    .command('refill')
    .description("write the sealed runs and the journal's samples to InfluxDB again; safe to repeat")
    .option('--bench <bench>', 'a bench file whose units to use; repeatable', collect)
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
