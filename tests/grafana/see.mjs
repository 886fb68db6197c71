// npm run dashboards:see. It reads the arguments and leaves the work to Vitest, whose helpers start and end the servers.
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';

const fromCaller = (path) => resolve(process.env.INIT_CWD ?? '.', path);

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function loopback(text) {
  if (!/^http:\/\/(127\.0\.0\.1|localhost|\[::1\]):\d+\/?$/.test(text)) {
    throw new InvalidArgumentError('It must be on this machine, such as http://127.0.0.1:8086.');
  }
  return text;
}

function variable(text, others) {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must look like run=R00002.');
  return { ...others, [name]: value };
}

const command = new Command('npm run dashboards:see --')
  .description("draw dashboards with Grafana's front-end libraries, check every panel, and save pictures")
  .argument('[files...]', 'dashboards as JSON (default: those that the built command generates)')
  .option(
    '--influx <url>',
    'a running InfluxDB with no login (default: a new one, filled with simulated runs)',
    loopback,
  )
  .option('--database <name>', "that InfluxDB's database", 'benchcert')
  .option('--only <text>', 'dashboards whose uid has this in it; may be repeated', (text, all) => [...all, text], [])
  .option('--width <px>', 'may be repeated (default: 1366 and 1920)', (text, all = []) => [...all, count(text)])
  .addOption(new Option('--lang <lang>').choices(['en', 'es']).default('en'))
  .addOption(new Option('--units <units>').choices(['si', 'us']).default('si'))
  .option('--from <time>', "now-1h, an ISO time or milliseconds (default: the dashboard's)")
  .option('--to <time>', 'likewise')
  .option('--var <name=value>', "a variable's value; may be repeated", variable)
  .option('--no-rows', 'leave out the further picture with collapsed rows opened')
  .option('--out <folder>', 'for the pictures', fromCaller, join(tmpdir(), 'benchcert-dashboards'))
  .option('--hold <minutes>', 'draw nothing, but keep the filled InfluxDB running for use with --influx', count)
  .option('--readme', "redo the README's picture")
  .parse();

const { width: widths = [1366, 1920], var: variables, ...options } = command.opts();
const asked = { ...options, widths, variables, files: command.args.map(fromCaller) };
const env = { ...process.env, BENCHCERT_SEE: JSON.stringify(asked) };
// A run with no arguments also checks the renderer itself.
const files = options.readme ? ['readme'] : ['dashboards', ...(process.argv.length === 2 ? ['renderer'] : [])];
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--mode', 'see', ...files.map((name) => `${name}.see`)];
process.exitCode = spawnSync(process.execPath, vitest, { env, stdio: 'inherit' }).status ?? 1;
