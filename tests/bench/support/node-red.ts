import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { freePort, type TestServer } from '../../support/servers.js';
import { tempFolder } from '../../support/temp.js';

const HOME = join(tmpdir(), 'benchcert-peer-node-red');
const MODULES = join(HOME, 'node_modules');

/** `lists` takes a list of samples a message. `joined` takes one, and gathers 500 for each write. */
export const PEER_TOPICS = { lists: 'peer/lists', joined: 'peer/joined' };

function install(): void {
  // npm writes this file last.
  if (existsSync(join(MODULES, '.package-lock.json'))) return;
  mkdirSync(HOME, { recursive: true, mode: 0o700 });
  const flags = ['--prefix', HOME, '--no-audit', '--no-fund', '--ignore-scripts'];
  execFileSync('npm', ['install', ...flags, 'node-red@4', 'node-red-contrib-influxdb'], { cwd: HOME });
}

function flows(broker: TestServer, influx: TestServer, fieldOf: Record<string, string>) {
  const fields = Object.entries(fieldOf).map(([channel, field]) => `${field}: row.${channel}`);
  const func = `const tags = { bench: 'rig', source: 'peer' };
    const rows = Array.isArray(msg.payload) ? msg.payload : [msg.payload];
    return { payload: rows.map((row) => ({ measurement: 'samples', tags, timestamp: row.time, fields: { ${fields} } })) };`;
  const node = (id: string, type: string, next: string | null, more: object) => ({
    ...{ id, type, z: 'tab', x: 0, y: 0, wires: next ? [[next]] : [] },
    ...more,
  });
  const input = (name: string, next: string) =>
    node(name, 'mqtt in', next, { broker: 'broker', topic: PEER_TOPICS[name], qos: '0', datatype: 'json' });
  const database = { hostname: '127.0.0.1', port: influx.port, protocol: 'http', database: 'benchcert' };
  return [
    { id: 'tab', type: 'tab' },
    { id: 'broker', type: 'mqtt-broker', broker: '127.0.0.1', port: broker.port, protocolVersion: 4 },
    { id: 'influx', type: 'influxdb', influxdbVersion: '1.x', ...database },
    input('lists', 'points'),
    input('joined', 'join'),
    node('join', 'join', 'points', { mode: 'custom', build: 'array', property: 'payload', count: '500' }),
    node('points', 'function', 'write', { func, outputs: 1 }),
    node('write', 'influxdb batch', null, { influxdb: 'influx', precision: 'ms' }),
  ];
}

/** Node-RED with the usual flow from MQTT to InfluxDB, on loopback, with no editor and no telemetry. */
export async function startNodeRed(broker: TestServer, influx: TestServer, fieldOf: Record<string, string>) {
  install();
  const folder = tempFolder();
  const settings = {
    uiHost: '127.0.0.1',
    uiPort: await freePort(),
    httpAdminRoot: false,
    httpNodeRoot: false,
    disableEditor: true,
    telemetry: { enabled: false, updateNotification: false },
    externalModules: { autoInstall: false, palette: { allowInstall: false } },
    credentialSecret: false,
    flowFile: 'flows.json',
  };
  writeFileSync(join(folder, 'settings.js'), `module.exports = ${JSON.stringify(settings)};`);
  writeFileSync(join(folder, 'flows.json'), JSON.stringify(flows(broker, influx, fieldOf)));
  const child = spawn(process.execPath, [join(MODULES, 'node-red/red.js'), '--userDir', folder], {
    env: { HOME: folder },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onTestFinished(stop);
  let log = '';
  await new Promise<void>((resolve, reject) => {
    child.stdout.on('data', (text) => {
      log = log.slice(-4000) + text;
      if (/Connected to broker/.test(log)) resolve();
      if (/missing types/.test(log)) reject(new Error(`remove ${HOME} and try again:\n${log}`));
    });
    void closed.then(() => reject(new Error(`Node-RED did not start:\n${log}`)));
  });
  const { version } = JSON.parse(readFileSync(join(MODULES, 'node-red/package.json'), 'utf8'));
  return { name: `Node-RED ${version}`, stop };
}
