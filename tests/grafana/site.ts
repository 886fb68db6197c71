import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { spawnCli, startCli } from '../support/cli.js';
import { eventually, freePort, startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

export const LIVE_BENCH = 'brake-dynamometer';

/**
 * A real InfluxDB, filled by the product with simulated runs. The dynamometer goes on making the stops of a campaign in
 * real time. With the demo, the other benches have fallen silent: the lift after a void run, the tipper after a fail,
 * and the rest after a pass.
 */
export async function startSite({ demo }: { demo: boolean }) {
  const [influx, cwd] = [await startInflux(), tempFolder()];
  writeFileSync(join(cwd, 'benchcert.yaml'), `version: 1\nbroker: { embedded_port: ${await freePort()} }\n`);
  const cli = async (...args: string[]) => {
    const { status, stderr } = await spawnCli(args, { cwd });
    expect(status, stderr).toBe(0);
  };
  const simulator = (bench: string) => ['agent', '--source', 'simulator', '--bench', bench];

  if (demo) {
    await cli('demo', '--exit', '--influx', influx.url);
    await cli('void', 'R00005', '--reason', 'Simulated loose sensor', '--by', 'Simulated engineer');
  }
  await cli('campaign', 'start', 'acceptance', '--plan', packagePath('fixtures/plans/demo.yaml'));
  await startCli(['serve', '--port', '0', '--influx', influx.url], { cwd }).waitFor(/Console\s+http/);
  if (demo) await cli(...simulator('drum-tipper'), '--fault', 'stalled-tilt', '--pace', '0');
  if (demo) await cli(...simulator('generic'), '--pace', '0');

  let sending = true;
  const stops = async () => {
    for (let seed = 1; sending; seed++) {
      const details = ['--campaign', 'acceptance', '--specimen', 'Simulated brake', '--seed', `${seed}`];
      const { status } = await spawnCli([...simulator(LIVE_BENCH), ...details], { cwd });
      sending &&= status === 0;
    }
  };
  onTestFinished(() => {
    sending = false;
  });
  void stops();
  const has = (query: string) => eventually(async () => expect(await influx.query(query)).not.toEqual([]));
  if (demo) await has(`SELECT * FROM runs WHERE bench = 'drum-tipper' AND outcome =~ /^fail/`);
  await has(`SELECT * FROM health WHERE bench = '${LIVE_BENCH}' AND time > now() - 3s`);
  return { influx, has };
}
