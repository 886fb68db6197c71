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
  readonly json?: boolean;
}

async function run(target: string | undefined, options: Options): Promise<void> {
  const { key, influx, alone } = options;
  const verification = await verify(loadSite(options), target, { pins: key, influx: Boolean(influx), alone });
  if (options.json) printJson(verification);
  else print(verificationText(verification));
  process.exitCode = verification.verified ? EXIT.ok : EXIT.fail;
}

export function register(program: Command): void {
  const command = program
    .command('verify [target]')
    .description("check a run, a PDF, a bundle or the whole archive; with --influx, InfluxDB's samples too")
    .option('--key <fingerprint|pem>', 'trust only this key; repeat it for more', collect)
    .option('--alone', 'check a PDF by itself, as for one from another laboratory')
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
