import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { findProgram } from './needs.js';

const executablePath = process.env.BENCHCERT_CHROMIUM ?? findProgram('chromium');

/** For `test.skipIf(lacksBrowser)`. */
export const lacksBrowser = !executablePath;

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const DESKTOP = { width: 1440, height: 900 };
export const TABLET = { width: 820, height: 1180 };

let browser: Promise<Browser> | undefined;

export async function closeBrowser(): Promise<void> {
  const open = browser;
  browser = undefined;
  await (await open)?.close();
}

/**
 * Opens `url` with an empty profile, in the file's one Chromium. The test fails if the page asks anything of another
 * origin, throws, or logs an error; one that expects errors takes them out of `problems`.
 */
export async function openPage(
  url: string,
  options: BrowserContextOptions = {},
): Promise<{ page: Page; problems: string[] }> {
  browser ??= import('playwright-core').then(({ chromium }) => chromium.launch({ executablePath, args: QUIET }));
  const context = await (await browser).newContext({ viewport: DESKTOP, locale: 'en-GB', ...options });
  const problems: string[] = [];
  const { origin } = new URL(url);
  context.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) problems.push(`request to ${request.url()}`);
  });
  context.on('weberror', (error) => problems.push(String(error.error().stack)));
  context.on('console', (message) => {
    if (message.type() === 'error') problems.push(`${message.text()} (${message.location().url})`);
  });
  onTestFinished(async () => {
    const found = [...problems];
    await context.close();
    expect(found).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  return { page, problems };
}
