import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { SITE_FILE } from '../../core/site/site-file.js';

export const DATA_FOLDER = 'benchcert-data';

const QUICK_READ_BYTES = 64 * 1024;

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

export const configPathOf = (options: SiteOptions, env: NodeJS.ProcessEnv): string | undefined =>
  options.config || env.BENCHCERT_CONFIG || (existsSync(SITE_FILE) ? SITE_FILE : undefined);

/** What a config written as `init` writes it says of `version` and `data`. Undefined where it takes a YAML parser. */
function plainKeys(text: string): { version: number; data?: string } | undefined {
  const entries = text
    .replace(/(^|[ \t])#.*/gm, '')
    .split(/\n(?=\S)/)
    .flatMap((entry) => entry.trimEnd() || []);
  const [versions, folders] = ['version:', 'data:'].map((key) => entries.filter((entry) => entry.startsWith(key)));
  const plain =
    entries.every((entry) => /^[a-z_]+:(\s|$)/.test(entry)) &&
    versions.join() === 'version: 1' &&
    /^(data: (?!true$|false$|null$|\.\w)[a-z./][\w./-]*)?$/i.test(folders.join());
  return plain ? { version: 1, data: folders[0]?.slice('data: '.length) } : undefined;
}

/** The config's `data` key alone; undefined where the file needs a closer look. */
async function configuredData(path: string): Promise<string | undefined> {
  try {
    if (statSync(path).size > QUICK_READ_BYTES) return undefined;
    const bytes = readFileSync(path);
    if (!isUtf8(bytes)) return undefined;
    // Loading the parser is a quarter of a listing's time.
    const text = bytes.toString().replace(/\r\n?/g, '\n');
    const { version, data = DATA_FOLDER } =
      plainKeys(text) ?? (await import('yaml')).parse(text, { logLevel: 'error' });
    return version === 1 && typeof data === 'string' ? resolve(dirname(path), data) : undefined;
  } catch {
    return undefined;
  }
}

/** For a command that needs nothing else of the site. Loading its schemas is half of a short command's time. */
export async function dataFolderOf(options: SiteOptions, env: NodeJS.ProcessEnv = process.env): Promise<string> {
  const config = configPathOf(options, env);
  const given = options.data || env.BENCHCERT_DATA || (config ? await configuredData(config) : DATA_FOLDER);
  if (given && existsSync(given) && statSync(given).isDirectory()) return resolve(given);
  return (await import('../../lab/site/site.js')).loadSite(options, env).data;
}
