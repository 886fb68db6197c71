import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { generate } from '../support/grafana.js';
import { buildPage } from './libraries.js';
import { render, servePage } from './render.js';
import { startSite } from './site.js';

/** From see.mjs. */
const asked = JSON.parse(process.env.BENCHCERT_SEE ?? '{}');
const say = (line: string) => process.stdout.write(`${line}\n`);

/** A bench's own time range, or a longer one once drawing has taken so long that the first runs have left it. */
function rangeStart({ uid }, filledAt: number): string | undefined {
  const seconds = Math.ceil((Date.now() - filledAt) / 1000) + 30;
  return !asked.influx && uid.startsWith('bench-') && seconds > 180 ? `now-${seconds}s` : undefined;
}

async function dashboards() {
  const { files, lang, units, only } = asked;
  const boards =
    files.length > 0
      ? files.map((path) => JSON.parse(readFileSync(path, 'utf8')))
      : Object.values((await generate(['--lang', lang, '--units', units])).boards);
  const chosen = boards.filter(({ uid }) => only.length === 0 || only.some((part) => uid.includes(part)));
  expect(chosen.length, `--only fits none of ${boards.map(({ uid }) => uid).join(', ')}`).toBeGreaterThan(0);
  return chosen;
}

test.runIf(asked.hold)('a filled InfluxDB is held open', { timeout: 0 }, async () => {
  const { influx } = await startSite({ demo: true });
  say(`For ${asked.hold} minutes: npm run dashboards:see -- --influx ${influx.url}`);
  await setTimeout(asked.hold * 60_000);
});

test.runIf(!asked.hold)('every panel draws', async () => {
  const { out, widths, to, variables, database, lang } = asked;
  const [boards] = await Promise.all([dashboards(), buildPage()]);
  const filledAt = Date.now();
  const url = await servePage(asked.influx ?? (await startSite({ demo: true })).influx.url, database);
  mkdirSync(out, { recursive: true });
  const problems: string[] = [];
  for (const board of boards) {
    const views = widths.map((width) => ({ width, openRows: false }));
    if (asked.rows && board.panels.some(({ collapsed }) => collapsed)) views.push({ width: widths[0], openRows: true });
    for (const view of views) {
      const name = `${board.uid}-${lang}-${view.width}${view.openRows ? '-rows' : ''}`;
      const from = asked.from ?? rangeStart(board, filledAt);
      const drawn = await render(url, board, { ...view, from, to, variables }, join(out, `${name}.png`));
      writeFileSync(join(out, `${name}.json`), JSON.stringify(drawn, null, 2));
      const each = (lines: (panel) => string[]) =>
        drawn.panels.flatMap((panel) => lines(panel).map((line) => `${panel.title}: ${line}`));
      const found = [
        ...drawn.problems,
        ...(drawn.panels.length === 0 ? ['no panel was drawn'] : []),
        ...each(({ problems, noData }) => (noData ? [...problems, 'No data'] : problems)),
      ];
      say(`${join(out, name)}.png: ${drawn.panels.length} panels`);
      for (const line of found) say(`  PROBLEM ${line}`);
      for (const line of each(({ notes }) => notes)) say(`  note    ${line}`);
      problems.push(...found);
    }
  }
  expect(problems.length, 'problems, listed above').toBe(0);
});
