import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeFrame } from '../../ingest/protocol/frame.js';
import { eventually, lacks } from '../support/servers.js';
import { pdfdetach, pdfsig } from '../support/signature.js';
import { median, repeated, report } from './support/figures.js';
import { SETTINGS, startSite } from './support/station.js';

const STOPS = 2;

test.skipIf(lacks('mosquitto', 'influxd', 'pdfsig'))('end of a 30 s stop → signed certificate', async () => {
  const settings = Object.entries(SETTINGS).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const rounds = await repeated(async () => {
    const site = await startSite(1);
    const endsMs = new Map<string, number>();
    await site.connect(['benchcert/+/frames/+'], (_, payload) => {
      const { boot, mark } = decodeFrame(payload);
      if (mark?.endUs && !endsMs.has(boot)) endsMs.set(boot, Date.now());
    });
    for (let stop = 1; stop <= STOPS; stop++) {
      const args = ['--source', 'simulator', '--seed', `${stop}`, ...settings];
      const { status, stderr } = await site.agent(site.benches[0], ...args).exited;
      expect(status, stderr).toBe(0);
      await eventually(() => expect(site.certificates).toHaveLength(stop));
    }
    await site.stop();
    for (const { path, verdict } of site.certificates) {
      const pdf = readFileSync(path);
      expect(verdict).toBe('pass');
      expect(pdfsig(pdf)).toMatchObject({ valid: true, coversWholeFile: true });
      const [table] = JSON.parse(pdfdetach(pdf)['recording.json'].toString()).tables;
      expect(table.channels).toHaveLength(8);
      expect(table.rows).toBeGreaterThan(30_000);
    }
    return [...endsMs.values()].map((endMs, i) => (site.certificates[i].atMs - endMs) / 1000);
  });
  for (const [which, seconds, target] of [
    ['the first after start-up', median(rounds.map(([first]) => first)), 2],
    ['later ones', median(rounds.flatMap((round) => round.slice(1))), 1],
  ] as const) {
    report({
      what: `end of a 30 s stop → signed certificate, ${which}`,
      measured: `${seconds.toFixed(2)} s`,
      target: `under ${target} s`,
      met: seconds < target,
    });
  }
});
