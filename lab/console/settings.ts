import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { type ConsoleAccess, checkConsoleAccess } from '../../dashboards/console/server/guard.js';
import { readSecret } from '../site/credentials.js';

export const DEFAULT_PORT = 8470;

export interface ConsoleOptions {
  readonly host?: string;
  readonly port?: string;
}

export interface ConsoleSettings extends ConsoleAccess {
  readonly port: number;
  readonly anyPort: boolean;
}

function portFrom(origin: string, text: string | undefined): number | undefined {
  if (!text) return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InputError(`${origin} ${quote(text)} must be a whole number from 0 to 65535`);
}

/** Apart from `loadSite`, so that only the commands that serve the console need to read its token. */
export function consoleSettingsOf(site: Site, options: ConsoleOptions, env = process.env): ConsoleSettings {
  const { host, port, tokenFile, names = [] } = site.console ?? {};
  const asked =
    portFrom('--port', options.port) ?? portFrom('BENCHCERT_CONSOLE_PORT', env.BENCHCERT_CONSOLE_PORT) ?? port;
  const settings = {
    host: options.host || env.BENCHCERT_CONSOLE_HOST || host || '127.0.0.1',
    port: asked ?? DEFAULT_PORT,
    anyPort: asked === undefined,
    token: (env.BENCHCERT_CONSOLE_TOKEN || (tokenFile && readSecret('console.token_file', tokenFile)))?.trim(),
    names,
  };
  checkConsoleAccess(settings);
  return settings;
}
