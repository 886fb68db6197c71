import { isLoopback } from '../../core/site/server.js';
import type { Site } from '../../core/site/site.js';
import { Refusal } from '../../dashboards/console/server/backend.js';
import type { ConsoleAccess } from '../../dashboards/console/server/guard.js';

/** `console.editing` decides. Without it: only if no other machine can reach the console, directly or by a proxy. */
export const mayEdit = (site: Pick<Site, 'console'>, { host, names }: ConsoleAccess): boolean =>
  site.console?.editing ?? (isLoopback(host) && names.length === 0);

/** Call before any request changes a bench file. */
export function checkEditing(site: Pick<Site, 'console'>, access: ConsoleAccess): void {
  if (mayEdit(site, access)) return;
  throw new Refusal(
    403,
    'this console may not change bench files; allow it with "console.editing: true" in the site config',
  );
}
