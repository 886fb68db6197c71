import { readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import { RIGS } from '../../analysis/rigs/index.js';
import { FINDING_WORDING } from '../../core/wording/findings/index.js';
import { packagePath } from '../../lab/package.js';
import { PAGES, readPage } from '../support/manual.js';
import { EXAMPLES } from '../support/manual-examples.js';
import { REDRAW } from '../support/manual-pictures.js';
import { plotOf } from '../support/manual-plot.js';

const [EVENTS, FINDINGS] = ['docs/reference/reading.md', 'docs/reference/findings.md'];
/** What a page has under the heading that is this name, in code. */
const entryOf = (page: string, name: string) =>
  readPage(page)
    .split(/^#+ /m)
    .find((section) => section.startsWith(`\`${name}\`\n`));
const wordsIn = (svg: string) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, words]) => words);

test.each(Object.keys(EXAMPLES))(
  'the example "%s" gives what the manual says, and its plot is current',
  async (name) => {
    const example = await EXAMPLES[name]();
    const result = analyse(example.recording, example.bench, example.options);
    const found = result.findings.find(({ code, reason }) => code === example.finding && reason !== 'no-calibration');
    const path = `docs/images/plots/${name}.svg`;
    if (example.draw.length > 0) {
      const svg = plotOf(example, result, found);
      if (REDRAW) writeFileSync(packagePath(path), svg);
      expect(wordsIn(readPage(path)), 'run "npm run docs:pictures"').toEqual(wordsIn(svg));
    }

    expect(result.verdict, result.findings.map(({ message }) => message).join('\n')).toBe(example.verdict);
    expect(found?.code).toBe(example.finding);
    if (example.events) expect([...new Set(result.events.map(({ kind }) => kind))].join(' ')).toBe(example.events);
    const [metric, byHand] = example.metric ?? [];
    if (byHand !== undefined) {
      const { value, uncertainty } = result.events.find(({ metrics }) => metrics[metric]).metrics[metric];
      expect(Math.abs(value - byHand)).toBeLessThan(uncertainty);
    }
    if (name === found?.code)
      expect(entryOf(FINDINGS, name)).toMatch(new RegExp(`\\*\\*Effect:\\*\\* ${found.effect}`));
  },
);

test('every kind of event has its entry, with its plot', async () => {
  const procedures = [...RIGS.values()].flatMap(({ procedures }) => Object.values(procedures));
  const kinds = new Set(procedures.flatMap(({ metrics }) => Object.keys(metrics)));
  expect(kinds.size).toBeGreaterThanOrEqual(7);
  for (const kind of kinds) {
    expect(entryOf(EVENTS, kind), kind).toContain(`plots/${kind}.svg)`);
    expect((await EXAMPLES[kind]()).events.split(' ')).toContain(kind);
  }
});

test('every finding has its entry, with its example and what to do', async () => {
  for (const code of new Set(Object.values(FINDING_WORDING).map(({ code }) => code))) {
    const { finding, draw } = await EXAMPLES[code]();
    expect(finding).toBe(code);
    expect(entryOf(FINDINGS, code), code).toContain('**What to do:**');
    if (draw.length > 0) expect(entryOf(FINDINGS, code), code).toContain(`plots/${code}.svg)`);
  }
});

test('every plot has its example, and is shown', () => {
  const manual = PAGES.map(readPage).join();
  for (const file of readdirSync(packagePath('docs/images/plots'))) {
    expect(Object.keys(EXAMPLES)).toContain(file.replace('.svg', ''));
    expect(manual.includes(`images/plots/${file})`), file).toBe(true);
  }
});
