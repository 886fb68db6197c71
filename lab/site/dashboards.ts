import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { metricsOf } from '../../analysis/plan.js';
import { RIGS } from '../../analysis/rigs/index.js';
import { MOTION, type Rig, STANDARD_PLOTS } from '../../analysis/rigs/rig.js';
import { procedureOf, termsOf } from '../../analysis/windows/definitions.js';
import { writeAtomicallySync } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { InfluxSettings } from '../../core/site/site.js';
import type { UnitSystem } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';
import { metricUnit } from '../../core/wording/terms.js';
import { type BenchView, grafanaFiles } from '../../dashboards/grafana/index.js';
import { loadBenches } from './benches.js';
import { loadSite, type SiteOptions } from './site.js';

const LOCAL_INFLUX = 'http://127.0.0.1:8086';

export interface DashboardOptions extends SiteOptions {
  readonly out: string;
  readonly bench?: readonly string[];
  readonly consoleUrl: string;
  readonly grafanaPath?: string;
  readonly lang: Language;
  readonly units: UnitSystem;
}

export interface WrittenDashboards {
  readonly files: readonly string[];
  /** The folder whose content goes into Grafana's provisioning folder. */
  readonly provisioning: string;
  /** The names of other files in `dashboards/`, which are left as they were. */
  readonly others: readonly string[];
  readonly influxVersion: InfluxSettings['version'];
}

function viewOf(bench: Bench): BenchView {
  const rig = RIGS.get(bench.rig) as Rig;
  const procedures = [...bench.procedures.keys()].map((name) => procedureOf(bench, rig, name));
  const sensors = MOTION.flatMap((role) =>
    [...bench.channels, ...bench.computed].filter(([name, spec]) => (spec.role ?? name) === role),
  );
  const rotary = rig.rotary ?? sensors[0]?.[1].unit.dimension.includes('rad');
  const metrics = [...new Set(procedures.flatMap(metricsOf))].flatMap((name) => {
    const own = [...bench.procedures.values()].flatMap(({ metrics }) => metrics.get(name)?.siUnit ?? []);
    const units =
      own.length > 0 ? own : (rotary === undefined ? [false, true] : [rotary]).map((is) => metricUnit(name, is));
    return [...new Set(units)].map((unit) => ({ name, unit }));
  });
  // A certificate plots the speed at the tyre, and a dashboard the shaft's own.
  const plotOf = Object.assign({ peak_shaft_speed: 'speed' }, STANDARD_PLOTS, ...procedures.map((one) => one.plotted));
  const terms = Object.assign({}, ...[...bench.procedures.keys()].reverse().map((name) => termsOf(bench, rig, name)));
  return { bench, metrics, plotOf, terms };
}

function parseConsoleUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !/[$?#@]/.test(url.href)) return url.href.replace(/\/$/, '');
  throw new InputError('--console-url must look like http://127.0.0.1:8470, with no login, token or query');
}

/** Writes Grafana's dashboards and provisioning files. */
export function writeDashboards(options: DashboardOptions): WrittenDashboards {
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
  for (const [path, text] of files) writeAtomicallySync(join(out, path), text, 0o644);

  return {
    files: [...files.keys()].map((path) => join(out, path)),
    provisioning: join(out, 'provisioning'),
    others: readdirSync(join(out, 'dashboards')).filter((name) => !files.has(`dashboards/${name}`)),
    influxVersion: influx.version,
  };
}
