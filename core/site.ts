import { z } from 'zod';
import { InputError, quote } from './errors.js';
import { count, formatVersion, nonNegative, parsed, word } from './schema.js';
import { parseYamlFile } from './yaml-file.js';

export const SITE_FILE = 'benchcert.yaml';
export const SITE_FILE_VERSION = 1;

export interface InfluxSettings {
  readonly url: string;
  readonly database: string;
}

/** Where one installation keeps its data and finds its servers. */
export interface Site {
  /** The folder of the journal, the spools and the sealed runs. */
  readonly data: string;
  /** An MQTT URL. Absent: the recorder embeds a broker. */
  readonly broker?: string;
  /** The embedded broker's port, on loopback. */
  readonly embeddedPort: number;
  /** Absent: samples end at the journal. */
  readonly influx?: InfluxSettings;
  /** Shipped benches' names, or bench files' paths. */
  readonly benches: readonly string[];
  /** How long the journal keeps samples that belong to no run, in seconds. */
  readonly journalKeep: number;
}

/** A URL as it may be shown: without its user name and password. */
export const withoutCredentials = (url: string): string => url.replace(/^([a-z]+:\/\/)?.*@/is, '$1');

function serverUrl(text: string, schemes: readonly string[], example: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !schemes.includes(url.protocol.slice(0, -1))) {
    throw new InputError(`${quote(withoutCredentials(text))} is not a URL like ${example}`);
  }
  return text;
}

export const parseBrokerUrl = (text: string): string =>
  serverUrl(text, ['mqtt', 'mqtts', 'ws', 'wss'], 'mqtt://127.0.0.1:1883');
export const parseInfluxUrl = (text: string): string => serverUrl(text, ['http', 'https'], 'http://127.0.0.1:8086');

export function parseDatabaseName(text: string): string {
  if (/^\w[\w-]{0,63}$/.test(text)) return text;
  throw new InputError(`${quote(text)} may hold only letters, digits, - and _, and at most 64 of them`);
}

const siteSchema = z.strictObject({
  version: formatVersion(SITE_FILE_VERSION),
  data: word.optional(),
  benches: z.array(word).default([]),
  broker: z
    .strictObject({
      url: parsed(parseBrokerUrl).optional(),
      embedded_port: count.refine((port) => port <= 65535, 'must be at most 65535').default(1883),
    })
    .prefault({}),
  influx: z
    .strictObject({
      url: parsed(parseInfluxUrl).optional(),
      database: parsed(parseDatabaseName).default('benchcert'),
    })
    .prefault({}),
  journal: z.strictObject({ keep: nonNegative('s').prefault('168 h') }).prefault({}),
});

/** The site config as written, with its defaults filled in. */
export type SiteFile = z.infer<typeof siteSchema>;

export const parseSiteFile = (text: string, fileName: string): SiteFile =>
  parseYamlFile(text, fileName, () => siteSchema);

export const defaultSiteFile = (): SiteFile => siteSchema.parse({ version: SITE_FILE_VERSION });
