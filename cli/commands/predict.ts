import type { Command } from 'commander';
import { planOf } from '../../analysis/index.js';
import { parseSettings } from '../../lab/input/details.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { benchOption, jsonOption, procedureOption, setOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson } from '../output.js';
import { planText } from '../text/plan.js';

interface Options extends SiteOptions {
  readonly bench: string;
  readonly procedure?: string;
  readonly set?: string[];
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('predict')
    .description('print the set-up and the predictions for a test')
    .addOption(benchOption())
    .addOption(procedureOption())
    .addOption(setOption())
    .addOption(jsonOption());
  addSiteOptions(command).action((options: Options) => {
    const site = loadSite(options);
    const bench = loadBench(options.bench, site);
    const plan = planOf(bench, options.procedure, parseSettings(options.set));
    if (options.json) printJson(plan);
    else print(planText(plan, bench, site.documents.display));
  });
}
