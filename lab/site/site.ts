import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { documentSettingsOf } from '../../core/site/laboratory-schema.js';
import { type Broker, parseBrokerUrl, parseInfluxUrl, type Server, usesTls } from '../../core/site/server.js';
import {
  defaultSiteFile,
  FINGERPRINT,
  type InfluxSettings,
  parseDatabaseName,
  parseInfluxVersion,
  parseSiteFile,
  type Site,
  type SiteFile,
} from '../../core/site/site.js';
import { SITE_FILE } from '../../core/site/site-file.js';
import { embeddedAccessOf, loginOf } from './credentials.js';
import { readYamlText } from './yaml-text.js';

export const DATA_FOLDER = 'benchcert-data';

export interface SiteOptions {
  readonly config?: string;
  readonly data?: string;
  readonly broker?: string;
  readonly influx?: string;
}

export const configPathOf = (options: SiteOptions, env: NodeJS.ProcessEnv): string | undefined =>
  options.config || env.BENCHCERT_CONFIG || (existsSync(SITE_FILE) ? SITE_FILE : undefined);

function readSiteFile(path: string): SiteFile {
  if (!existsSync(path) || !statSync(path).isFile()) {
    throw new InputError(`no site config at ${quote(path)}; check --config and BENCHCERT_CONFIG`);
  }
  return parseSiteFile(readYamlText(path), path);
}

function from<T>(origin: string, text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${origin}: ${error.message}`) : error;
  }
}

type Login = Omit<Server, 'url'>;

/** Whoever names a certificate believes the line is encrypted, so a plain URL is a mistake. */
function secured(section: string, url: string, login: Login): Server {
  if (login.tls && !usesTls(url)) {
    const scheme = `${new URL(url).protocol.slice(0, -1)}s://`;
    throw new InputError(`${section}: certificates are named, but the URL has no TLS; start it with ${scheme}`);
  }
  return { url, ...login };
}

function brokerWith(url: string, login: Login): Broker {
  if (login.password && !login.user && !new URL(url).username) {
    throw new InputError('broker: a password needs a user; set broker.user or BENCHCERT_BROKER_USER');
  }
  return login.user || login.password || login.tls ? secured('broker', url, login) : url;
}

function influxOf(url: string, login: Login, { influx }: SiteFile, env: NodeJS.ProcessEnv): InfluxSettings {
  const named = from('BENCHCERT_DATABASE', env.BENCHCERT_DATABASE, parseDatabaseName);
  const org = env.BENCHCERT_INFLUX_ORG || influx.org;
  const given = from('BENCHCERT_INFLUX_VERSION', env.BENCHCERT_INFLUX_VERSION, parseInfluxVersion) ?? influx.version;
  const version = given ?? (org ? 2 : 1);
  if (version === 2 && !org) {
    throw new InputError('influx: version 2 needs the organisation; set influx.org or BENCHCERT_INFLUX_ORG');
  }
  const database = named ?? influx.database ?? influx.bucket ?? 'benchcert';
  return { ...secured('influx', url, login), version, org, database };
}

/** Flags override the environment, which overrides the config file. Paths in the file are relative to the file. */
export function loadSite(options: SiteOptions, env: NodeJS.ProcessEnv = process.env): Site {
  const path = configPathOf(options, env);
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
  const [brokerAt, influxAt] = [server('broker', parseBrokerUrl), server('influx', parseInfluxUrl)];
  const brokerLogin = loginOf('broker', file.broker, env, besideFile);
  const data = resolve(options.data || env.BENCHCERT_DATA || besideFile(file.data ?? DATA_FOLDER));
  if (existsSync(data) && !statSync(data).isDirectory()) {
    throw new InputError(`${data} is a file; --data needs a folder`);
  }

  const { token_file, ...listening } = file.console;
  return {
    data,
    broker: brokerAt && brokerWith(brokerAt, brokerLogin),
    embeddedPort: file.broker.embedded_port,
    embeddedAccess: brokerAt ? undefined : embeddedAccessOf(file.broker, besideFile),
    embeddedLogin: brokerAt ? undefined : brokerLogin,
    influx: influxAt ? influxOf(influxAt, loginOf('influx', file.influx, env, besideFile), file, env) : undefined,
    benches: file.benches.map((bench) => (BENCH_NAME.test(bench) ? bench : besideFile(bench))),
    agents: file.agents,
    journalKeep: file.journal.keep,
    journalMaxBytes: file.journal.max_size,
    spoolMaxBytes: file.spool.max_size,
    documents: documentSettingsOf(file.laboratory, besideFile),
    console: { ...listening, tokenFile: token_file && besideFile(token_file) },
    pinnedKeys: file.verify.keys.map((key) => (FINGERPRINT.test(key) ? key : besideFile(key))),
  };
}

/** Where a client finds the broker: the configured one, else the one that `serve` embeds on this machine. */
export function brokerUrl({ broker, embeddedPort, embeddedAccess = {}, embeddedLogin = {} }: Site): Broker {
  const { host = '0.0.0.0', tls } = embeddedAccess;
  const name = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host;
  return broker ?? brokerWith(`${tls ? 'mqtts' : 'mqtt'}://${name}:${embeddedPort}`, embeddedLogin);
}
