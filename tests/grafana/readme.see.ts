import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { generate } from '../support/grafana.js';
import { tempFolder } from '../support/temp.js';
import { buildPage } from './libraries.js';
import { render, servePage } from './render.js';
import { LIVE_BENCH, startSite } from './site.js';

test("the README's picture shows a campaign's second stop under way", async () => {
  const [{ boards }] = await Promise.all([generate(), buildPage()]);
  const { influx, has } = await startSite({ demo: false });
  const url = await servePage(influx.url, 'benchcert');
  await has('SELECT * FROM runs');
  const draft = join(tempFolder(), 'grafana.png');
  const view = { width: 1366, height: 900, from: 'now-1m', to: 'now' };
  const { panels, problems } = await render(url, boards[`bench-${LIVE_BENCH}`], view, draft);
  expect([...problems, ...panels.filter((panel) => panel.noData || panel.problems.length > 0)]).toEqual([]);
  copyFileSync(draft, packagePath('docs/images/grafana.png'));
});
