import { statfsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WINDOW_FRAMES } from '../../../ingest/agent/uplink.js';
import { eventually, lacks } from '../../support/servers.js';
import { journalRows, spooledFrames, spooledUntil } from './counted-stream.js';
import { startSite } from './site.js';
import { fillDisk, lacksSmallDisk } from './small-disk.js';

const skip = lacks('mosquitto', 'influxd') || lacksSmallDisk();
const start = () => startSite({ smallDisks: true, spoolQuota: '1 GB' });

test.skipIf(skip)('agent and recorder say that their disks are full, and carry on when room returns', async () => {
  const site = await start();
  const frees = [fillDisk(site.dataOf('recorder'))];
  await site.recorder.waitFor(/disk is full/);
  frees.push(fillDisk(site.dataOf('agent')));
  site.write(20_000);
  await site.agent.cli.waitFor(/spool cannot be written \(database or disk is full\).*held back/);
  for (const free of frees) free();
  await site.flowing();
  await site.finish('full disks');
});

test.skipIf(skip)('an agent whose disk is full still delivers what it has spooled', async () => {
  const site = await start();
  site.links.agent.cut();
  // More frames than it keeps in flight, so it must get past receipts that it cannot act on.
  await eventually(() => expect(spooledFrames(site.dataOf('agent'))).toBeGreaterThan(1.5 * WINDOW_FRAMES));
  const free = fillDisk(site.dataOf('agent'));
  site.write(20_000);
  await site.agent.cli.waitFor(/spool cannot be written/);
  const spooledUs = spooledUntil(site.dataOf('agent'), site.agent.name);
  site.links.agent.heal();
  await eventually(() =>
    expect(journalRows(site.journal(), site.agent.name).at(-1).time).toBeGreaterThanOrEqual(spooledUs),
  );
  free();
  await site.finish('full spool disk');
});

test.skipIf(skip)('a spool stops short of filling its disk, so it can drain by itself', async () => {
  const site = await start();
  site.links.agent.cut();
  await eventually(() => {
    if (site.agent.cli.child.stdin.writableLength === 0) site.write(30_000);
    expect(site.agent.cli.output.stderr).toMatch(/spool's disk is full/);
  });
  const { bavail, bsize } = statfsSync(site.dataOf('agent'));
  expect(bavail * bsize).toBeGreaterThan(8e6);
  site.links.agent.heal();
  await site.agent.cli.waitFor(/spool takes samples again/);
});
