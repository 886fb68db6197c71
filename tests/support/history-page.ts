import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { siteWithRuns } from './archive.js';
import { openPage } from './browser.js';
import { startCli } from './cli.js';
import { eventually, freePort } from './servers.js';

export const HOSTILE = '<img src=x onerror=alert(1)> "&amp;\' #?%';

export const site = async (runs, config = '') =>
  siteWithRuns(runs, `broker: { embedded_port: ${await freePort()} }\n${config}`);

/** Serves the site in `cwd`, and opens one of its history screens. */
export async function open(cwd: string, hash: string, options = {}) {
  const server = startCli(['serve', '--port', '0'], { cwd });
  const [url] = await server.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
  const { page, problems } = await openPage(`${url}/#${hash}`, options);
  const says = (selector: string, text: string | RegExp) =>
    eventually(async () => expect((await page.locator(selector).allInnerTexts()).join('\n')).toMatch(text));
  return {
    page,
    server,
    says,
    go: (to: string) => page.goto(`${url}/#${to}`),
    press: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    /** Chromium logs each refused request as an error. */
    allowRefusals: () => problems.splice(0, Infinity, ...problems.filter((one) => !one.startsWith('Failed to load'))),
    async download(name: string) {
      const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
  };
}
