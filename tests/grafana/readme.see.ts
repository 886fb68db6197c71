import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { generate } from '../support/grafana.js';
import { eventually } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';
import { buildPage } from './libraries.js';
import { render, servePage } from './render.js';
import { LIVE_BENCH, startSite } from './site.js';

test("the README's picture shows a stop of a campaign under way", async () => {
  const [{ boards }] = await Promise.all([generate(), buildPage()]);
  const { influx, has } = await startSite({ demo: false });
  const url = await servePage(influx.url, 'benchcert');
  await has('SELECT * FROM runs');
  const draft = join(tempFolder(), 'grafana.png');
  const view = { width: 1366, height: 796, from: 'now-45s', to: 'now' };
  // A picture may fall between two stops.
  await eventually(async () => {
    const { panels, problems } = await render(url, boards[`bench-${LIVE_BENCH}`], view, draft);
    expect([...problems, ...panels.filter((panel) => panel.noData || panel.problems.length > 0)]).toEqual([]);
    expect(panels.map(({ text }) => text).join()).toMatch(/RECORDING/);
  });
  copyFileSync(draft, packagePath('docs/images/grafana.png'));
});
