import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { BENCH_NAME } from '../core/bench.js';
import { InputError, quote } from '../core/errors.js';
import {
  defaultSiteFile,
  parseBrokerUrl,
  parseDatabaseName,
  parseInfluxUrl,
  parseSiteFile,
  SITE_FILE,
  type Site,
  type SiteFile,
} from '../core/site.js';
import { MAX_YAML_LENGTH } from '../core/yaml-file.js';

export interface SiteOptions {
  readonly config?: string;
  readonly data?: string;
  readonly broker?: string;
  readonly influx?: string;
}

export function addSiteOptions(command: Command): Command {
  return command
    .option('--config <file>', `the site config (default: ./${SITE_FILE}, if there is one)`)
    .option('--data <folder>', 'where samples and runs are kept (default: ./benchcert-data)')
    .option('--broker <url>', 'an MQTT broker, such as mqtt://127.0.0.1:1883 (default: the embedded one)')
    .option('--influx <url>', 'InfluxDB, such as http://127.0.0.1:8086 (default: none)');
}

function readSiteFile(path: string): SiteFile {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new InputError(`no site config at ${quote(path)}; check --config and BENCHCERT_CONFIG`);
  }
  if (statSync(path).size > MAX_YAML_LENGTH) throw new InputError(`${path}: longer than the limit of 256 KiB`);
  return parseSiteFile(readFileSync(path, 'utf8'), path);
}

function from<T>(origin: string, text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${origin}: ${error.message}`) : error;
  }
}

/** Flags override the environment, which overrides the config file. Paths in the file are relative to the file. */
export function loadSite(options: SiteOptions, env: NodeJS.ProcessEnv = process.env): Site {
  const path = options.config || env.BENCHCERT_CONFIG || (existsSync(SITE_FILE) ? SITE_FILE : undefined);
  const file = path ? readSiteFile(path) : defaultSiteFile();
  const besideFile = (relative: string) => resolve(dirname(path ?? '.'), relative);

  const server = (name: 'broker' | 'influx', parse: (text: string) => string) => {
    const variable = `BENCHCERT_${name.toUpperCase()}`;
    const flag = from(`--${name}`, options[name], parse);
    if (flag && new URL(flag).password) {
      throw new InputError(`--${name}: other users can read a command line; give a URL with a password in ${variable}`);
    }
    return flag ?? from(variable, env[variable], parse) ?? file[name].url;
  };
  const influxUrl = server('influx', parseInfluxUrl);
  const database = from('BENCHCERT_DATABASE', env.BENCHCERT_DATABASE, parseDatabaseName) ?? file.influx.database;
  const data = resolve(options.data || env.BENCHCERT_DATA || besideFile(file.data ?? 'benchcert-data'));
  if (existsSync(data) && !statSync(data).isDirectory()) {
    throw new InputError(`${data} is a file; --data needs a folder`);
  }

  return {
    data,
    broker: server('broker', parseBrokerUrl),
    embeddedPort: file.broker.embedded_port,
    influx: influxUrl ? { url: influxUrl, database } : undefined,
    benches: file.benches.map((bench) => (BENCH_NAME.test(bench) ? bench : besideFile(bench))),
    journalKeep: file.journal.keep,
  };
}

/** Where a client finds the broker: the configured one, else the one that `serve` embeds on this machine. */
export const brokerUrl = (site: Site): string => site.broker ?? `mqtt://127.0.0.1:${site.embeddedPort}`;
