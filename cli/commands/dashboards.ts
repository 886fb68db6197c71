import { type Command, Option } from 'commander';
import { LANGUAGES } from '../../core/wording/language.js';
import { type DashboardOptions, writeDashboards } from '../../lab/site/dashboards.js';
import { collect } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';

function write(options: DashboardOptions & { readonly json?: boolean }): void {
  const { files, provisioning, others, influxVersion } = writeDashboards(options);
  if (others.length > 0) note(`Left as they were in dashboards/: ${others.join(', ')}`);
  if (options.json) {
    printJson({ files });
    return;
  }
  const secrets = influxVersion === 1 ? 'INFLUX_READ_USER and INFLUX_READ_PASSWORD' : 'INFLUX_READ_TOKEN';
  print(`${files.join('\n')}\n\nCopy what is in ${provisioning} into Grafana's provisioning folder.`);
  print(`If InfluxDB asks for a login, set ${secrets} in Grafana's environment. Then restart Grafana.`);
}

export function register(program: Command): void {
  const command = program
    .command('dashboards')
    .description("write Grafana's dashboards and provisioning files")
    .requiredOption('--out <folder>', 'where to write them')
    .option('--bench <bench>', "a bench to cover; repeatable (default: the config's, else all shipped)", collect)
    .option('--console-url <url>', 'where a browser finds the console, for links', 'http://127.0.0.1:8470')
    .option('--grafana-path <folder>', 'the --out folder as Grafana sees it, if that is another path')
    .addOption(new Option('--lang <language>', "the dashboards' language").choices(LANGUAGES).default('en'))
    .addOption(new Option('--units <system>', "the metrics' units").choices(['si', 'us']).default('si'))
    .option('--json', 'list the files as JSON');
  addSiteOptions(command).action(write);
}
