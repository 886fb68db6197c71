import { z } from 'zod';
import { BENCH_NAME } from '../bench/bench.js';
import { InputError, quote } from '../errors.js';
import { count, formatVersion, nonNegative, parsed, word } from '../schema.js';
import { parseYamlFile } from '../yaml-file.js';
import { agentsSchema, type SiteAgent } from './agent-schema.js';
import { type DocumentSettings, laboratorySchema } from './laboratory-schema.js';
import { type Broker, parseBrokerUrl, parseInfluxUrl, type Server, type Tls } from './server.js';

export { type Broker, withoutCredentials } from './server.js';

export { SITE_FILE } from './site-file.js';

const SITE_FILE_VERSION = 1;

export type InfluxVersion = 1 | 2 | 3;

export interface InfluxSettings extends Server {
  /** Absent: 1. Later versions are written to through the v2 API. */
  readonly version?: InfluxVersion;
  /** On 2.x, the bucket. */
  readonly database: string;
  readonly org?: string;
}

export interface BrokerUser {
  readonly name: string;
  readonly password: string;
  /** It may use `benchcert/<bench>/#` of these. */
  readonly benches: readonly string[];
  /** Further topics it may use, for a device whose topics a bench file maps. */
  readonly topics?: readonly string[];
}

/** Who may reach the embedded broker. With nothing given: anyone on this machine. */
export interface BrokerAccess {
  readonly host?: string;
  /** With `ca`, clients must also show a certificate from that authority. */
  readonly tls?: Tls;
  readonly users?: readonly BrokerUser[];
}

/** What the site config says of the console. Flags and the environment are laid over it by those who serve it. */
export interface ConsoleConfig {
  readonly host?: string;
  readonly port?: number;
  readonly tokenFile?: string;
  /** Further names that browsers reach it by. */
  readonly names: readonly string[];
  /** Whether it may change bench files. Absent: only while no other machine can reach it. */
  readonly editing?: boolean;
}

/** Where one installation keeps its data and finds its servers. */
export interface Site {
  /** The folder of the journal, the spools and the sealed runs. */
  readonly data: string;
  /** Absent: the recorder embeds a broker. */
  readonly broker?: Broker;
  readonly embeddedPort: number;
  readonly embeddedAccess?: BrokerAccess;
  /** How this machine's commands get into the embedded broker. */
  readonly embeddedLogin?: Omit<Server, 'url'>;
  /** Absent: samples end at the journal. */
  readonly influx?: InfluxSettings;
  /** Shipped benches' names, or bench files' paths. */
  readonly benches: readonly string[];
  /** Those that `serve` runs itself. */
  readonly agents?: readonly SiteAgent[];
  /** How long the journal keeps samples that belong to no run, in seconds. */
  readonly journalKeep: number;
  readonly journalMaxBytes?: number;
  readonly spoolMaxBytes?: number;
  readonly documents: DocumentSettings;
  readonly console?: ConsoleConfig;
  /** The keys that `verify` trusts: fingerprints, or PEM files' paths. */
  readonly pinnedKeys?: readonly string[];
}

/** A SHA-256 in hex, as it is printed or as openssl groups it. */
export const FINGERPRINT = /^(?:[0-9a-f][: ]?){64}$/i;

export function parseDatabaseName(text: string): string {
  if (/^\w[\w-]{0,63}$/.test(text)) return text;
  throw new InputError(`${quote(text)} may hold only letters, digits, - and _, and at most 64 of them`);
}

export function parseInfluxVersion(text: string): InfluxVersion {
  if (/^[123](\.(x|\d+))*$/.test(text)) return Number(text[0]) as InfluxVersion;
  throw new InputError(`${quote(text)} is not one of 1, 2, 3`);
}

function parseSize(text: string): number {
  const [, number, prefix, binary] = /^(\d+(?:\.\d+)?) *([kmgt])(i?)b$/i.exec(text.trim()) ?? [];
  if (!(Number(number) > 0)) throw new InputError(`${quote(text)} is not a size like 500 MB or 2 GiB`);
  return Math.ceil(Number(number) * (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase()) + 1));
}

const benchName = word.refine((name) => BENCH_NAME.test(name), "must be a bench's name, not its file");
const port = count.refine((number) => number <= 65535, 'must be at most 65535');
const hostName = word.refine((name) => /^[\w.-]+$/.test(name), 'must be a name alone, with no scheme or port');
const tlsFiles = { ca_file: word.optional(), cert_file: word.optional(), key_file: word.optional() };
const login = { user: word.optional(), password_file: word.optional(), ...tlsFiles };

const brokerUser = z.strictObject({
  password_file: word,
  benches: z.array(benchName),
  topics: z.array(word).default([]),
});

export const siteSchema = z.strictObject({
  version: formatVersion(SITE_FILE_VERSION),
  data: word.optional(),
  benches: z.array(word).default([]),
  agents: agentsSchema.default([]),
  laboratory: laboratorySchema.prefault({}),
  broker: z
    .strictObject({
      url: parsed(parseBrokerUrl).optional(),
      ...login,
      embedded_port: port.default(1883),
      embedded_host: word.optional(),
      embedded_tls: z.strictObject({ ...tlsFiles, cert_file: word, key_file: word }).optional(),
      embedded_users: z.record(z.string(), brokerUser).default({}),
    })
    .prefault({}),
  influx: z
    .strictObject({
      url: parsed(parseInfluxUrl).optional(),
      version: parsed(parseInfluxVersion).optional(),
      database: parsed(parseDatabaseName).optional(),
      bucket: parsed(parseDatabaseName).optional(),
      org: word.optional(),
      token_file: word.optional(),
      ...login,
    })
    .refine(({ database, bucket }) => !(database && bucket), 'database and bucket are the same thing; give one')
    .refine((keys) => !(keys.token_file && keys.password_file), 'give token_file or password_file, not both')
    .prefault({}),
  console: z
    .strictObject({
      host: word.optional(),
      port: port.optional(),
      token_file: word.optional(),
      names: z.array(hostName).default([]),
      editing: z.boolean().optional(),
    })
    .prefault({}),
  journal: z
    .strictObject({ keep: nonNegative('s').prefault('168 h'), max_size: parsed(parseSize).optional() })
    .prefault({}),
  verify: z.strictObject({ keys: z.array(word).default([]) }).prefault({}),
  spool: z.strictObject({ max_size: parsed(parseSize).optional() }).prefault({}),
});

/** The site config as written, with its defaults filled in. */
export type SiteFile = z.infer<typeof siteSchema>;

export const parseSiteFile = (text: string, fileName: string): SiteFile =>
  parseYamlFile(text, fileName, () => siteSchema);

export const defaultSiteFile = (): SiteFile => siteSchema.parse({ version: SITE_FILE_VERSION });
