import type { Command } from 'commander';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { verify } from '../../lab/verify/index.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, print, printJson } from '../output.js';
import { verificationText } from '../text/verification.js';

interface Options extends SiteOptions {
  readonly key?: string[];
  readonly alone?: boolean;
  readonly bundle?: string;
  readonly inForce?: boolean;
  readonly json?: boolean;
}

async function run(target: string | undefined, options: Options): Promise<void> {
  const { key, influx, alone, bundle, inForce } = options;
  const verification = await verify(loadSite(options), target, {
    pins: key,
    influx: Boolean(influx),
    alone,
    bundle,
    inForce,
  });
  if (options.json) printJson(verification);
  else print(verificationText(verification));
  process.exitCode = verification.verified ? EXIT.ok : EXIT.fail;
}

export function register(program: Command): void {
  const command = program
    .command('verify [target]')
    .description("check a run, a PDF, a bundle or the whole archive; with --influx, InfluxDB's samples too")
    .option('--key <fingerprint|pem>', "the laboratory's PDF certificate or ledger key, to trust; repeatable", collect)
    .option('--alone', 'check a PDF by itself, as for one from another laboratory')
    .option('--bundle <zip>', 'check a PDF against this evidence bundle instead of the archive')
    .option('--in-force', 'exit 1 also for what is genuine but is not known to stand')
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
