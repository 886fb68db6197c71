import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { metricsOf } from '../../analysis/plan.js';
import { RIGS } from '../../analysis/rigs/index.js';
import { MOTION, type Rig, STANDARD_PLOTS } from '../../analysis/rigs/rig.js';
import { writeAtomicallySync } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { InfluxSettings } from '../../core/site/site.js';
import type { UnitSystem } from '../../core/wording/display.js';
import { LANGUAGES, type Language } from '../../core/wording/language.js';
import { metricUnit } from '../../core/wording/terms.js';
import { type BenchView, grafanaFiles } from '../../dashboards/grafana/index.js';
import { loadBenches } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { collect } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';

const LOCAL_INFLUX = 'http://127.0.0.1:8086';

interface Options extends SiteOptions {
  readonly out: string;
  readonly bench?: string[];
  readonly consoleUrl: string;
  readonly grafanaPath?: string;
  readonly lang: Language;
  readonly units: UnitSystem;
  readonly json?: boolean;
}

function viewOf(bench: Bench): BenchView {
  const rig = RIGS.get(bench.rig) as Rig;
  const procedures = [...bench.procedures.keys()].map((name) => rig.procedures[name]);
  const sensors = MOTION.flatMap((role) => [...bench.channels].filter(([name, spec]) => (spec.role ?? name) === role));
  const rotary = rig.rotary ?? sensors[0]?.[1].unit.dimension.includes('rad');
  const metrics = [...new Set(procedures.flatMap(metricsOf))].flatMap((name) => {
    const units = (rotary === undefined ? [false, true] : [rotary]).map((is) => metricUnit(name, is));
    return [...new Set(units)].map((unit) => ({ name, unit }));
  });
  // A certificate plots the speed at the tyre, and a dashboard the shaft's own.
  const plotOf = Object.assign({ peak_shaft_speed: 'speed' }, STANDARD_PLOTS, ...procedures.map((one) => one.plotted));
  return { bench, metrics, plotOf };
}

function parseConsoleUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !/[$?#@]/.test(url.href)) return url.href.replace(/\/$/, '');
  throw new InputError('--console-url must look like http://127.0.0.1:8470, with no login, token or query');
}

function write(options: Options): void {
  const site = loadSite(options);
  const influx = site.influx ?? (loadSite({ ...options, influx: LOCAL_INFLUX }).influx as InfluxSettings);
  const out = resolve(options.out);
  if (options.out === '' || (existsSync(out) && !statSync(out).isDirectory())) {
    throw new InputError(`--out needs a folder, and ${quote(options.out)} is not one`);
  }
  const files = grafanaFiles(loadBenches(options.bench, site).map(viewOf), {
    influx,
    root: (options.grafanaPath ?? out).replace(/\/$/, ''),
    consoleUrl: parseConsoleUrl(options.consoleUrl),
    language: options.lang,
    units: options.units,
  });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(out, path)), { recursive: true });
    writeAtomicallySync(join(out, path), text, 0o644);
  }

  const others = readdirSync(join(out, 'dashboards')).filter((name) => !files.has(`dashboards/${name}`));
  if (others.length > 0) note(`Left as they were in dashboards/: ${others.join(', ')}`);
  const paths = [...files.keys()].map((path) => join(out, path));
  if (options.json) {
    printJson({ files: paths });
    return;
  }
  const secrets = influx.version === 1 ? 'INFLUX_READ_USER and INFLUX_READ_PASSWORD' : 'INFLUX_READ_TOKEN';
  print(`${paths.join('\n')}\n\nCopy what is in ${join(out, 'provisioning')} into Grafana's provisioning folder.`);
  print(`If InfluxDB asks for a login, set ${secrets} in Grafana's environment. Then restart Grafana.`);
}

export function register(program: Command): void {
  const command = program
    .command('dashboards')
    .description("write Grafana's dashboards and provisioning files")
    .requiredOption('--out <folder>', 'where to write them')
    .option(
      '--bench <bench>',
      "a bench to cover; repeat it for more (default: the config's, else all shipped)",
      collect,
    )
    .option('--console-url <url>', 'where a browser finds the console, for links', 'http://127.0.0.1:8470')
    .option('--grafana-path <folder>', 'the --out folder as Grafana sees it, if that is another path')
    .addOption(new Option('--lang <language>', "the dashboards' language").choices(LANGUAGES).default('en'))
    .addOption(new Option('--units <system>', "the metrics' units").choices(['si', 'us']).default('si'))
    .option('--json', 'list the files as JSON');
  addSiteOptions(command).action(write);
}
