import { spawn, spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../lab/package.js';
import { generate } from '../support/grafana.js';
import { eventually, freePort, lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const { services } = parse(read('compose.yaml'), { merge: true });
const secrets = Object.values(services)
  .flatMap(({ environment = {} }) => Object.entries(environment))
  .filter(([name]) => /PASSWORD|TOKEN|SECRET/.test(name));

test('images are pinned, ports are on loopback, and no secret has a default', () => {
  const bases = [...read('deploy/Dockerfile').matchAll(/^FROM (\S+)/gm)].map(([, image]) => image);
  const images = [...Object.values(services).flatMap(({ image }) => image ?? []), ...bases];
  expect(images).toEqual(Array(5).fill(expect.stringMatching(/:\d+\.\d+\.\d+(-|$)/)));
  expect(services.grafana.image).toContain(JSON.parse(read('package.json')).devDependencies['@grafana/schema']);
  const ports = Object.values(services).flatMap(({ ports = [] }) => ports);
  expect(ports).toEqual(Array(4).fill(expect.stringMatching(/^127\.0\.0\.1:\d+:\d+$/)));
  expect(secrets.filter(([, value]) => !/^\$\{\w+:\?[^}]+\}$/.test(value))).toEqual([]);
});

test('Grafana keeps the InfluxDB data source of its image', () => {
  expect(services.grafana.environment.GF_PLUGINS_PREINSTALL_AUTO_UPDATE).toBe('false');
});

test('with any builder, the image gets every source folder, and no secret or data', () => {
  const [first, ...rest] = read(join(services.benchcert.build.context, '.dockerignore')).match(/^[^#\n].*/gm);
  expect(first).toBe('*');
  const allowed = rest.map((line) => line.slice(1));
  expect(allowed).toEqual(expect.arrayContaining(JSON.parse(read('tsconfig.json')).include));
  expect(allowed.filter((name) => /^(\.env|benchcert-data|deploy|\*)/.test(name))).toEqual([]);
});

test('make-env gives each secret its own value, privately and once', () => {
  const cwd = tempFolder();
  const make = () => spawnSync(process.execPath, [packagePath('deploy/make-env.mjs')], { cwd }).status;
  expect(make()).toBe(0);
  const text = readFileSync(join(cwd, '.env'), 'utf8');
  const pairs = [...text.matchAll(/^(\w+)=([0-9a-f]{48})$/gm)];
  expect(new Set(pairs.map(([, name]) => name))).toEqual(new Set(secrets.map(([, value]) => /\w+/.exec(value)[0])));
  expect(new Set(pairs.map(([, , value]) => value)).size).toBe(pairs.length);
  expect(statSync(join(cwd, '.env')).mode & 0o077).toBe(0);
  expect([make(), readFileSync(join(cwd, '.env'), 'utf8')]).toEqual([2, text]);
});

test("the site config gives a data source that Grafana's environment completes", async () => {
  const files = await generate([], { cwd: packagePath('deploy/site') });
  const text = files.read('provisioning/datasources/benchcert.yaml');
  const [grafana, influx] = [services.grafana.environment, services.influxdb.environment];
  expect(parse(text).datasources).toMatchObject([
    { url: 'http://influxdb:8086', jsonData: { dbName: influx.INFLUXDB_DB } },
  ]);
  expect([...text.matchAll(/\$(\w+)/g)].map(([, name]) => grafana[name])).toEqual([
    influx.INFLUXDB_READ_USER,
    influx.INFLUXDB_READ_USER_PASSWORD,
  ]);
});

test.skipIf(lacks('mosquitto'))("the broker's start script lets in its two users and nobody else", async () => {
  const [folder, port] = [tempFolder(), await freePort()];
  const [config, passwords] = [join(folder, 'mosquitto.conf'), join(folder, 'passwords')];
  const local = read('deploy/mosquitto/mosquitto.conf')
    .replace(/^listener .*/m, `listener ${port} 127.0.0.1`)
    .replace('/tmp/passwords', passwords);
  writeFileSync(config, `${local}user ${userInfo().username}\n`);
  const env = { PATH: `${process.env.PATH}:/usr/sbin`, MQTT_RECORDER_PASSWORD: 'one', MQTT_AGENT_PASSWORD: 'two' };
  const broker = spawn('sh', [packagePath('deploy/mosquitto/start.sh'), config, passwords], { env, stdio: 'ignore' });
  onTestFinished(() => void broker.kill('SIGKILL'));
  const logIn = async (username?, password?) =>
    (await connectAsync(`mqtt://127.0.0.1:${port}`, { username, password, reconnectPeriod: 0 })).endAsync();
  await eventually(() => logIn('recorder', 'one'));
  await logIn('agent', 'two');
  await expect(logIn('agent', 'one')).rejects.toThrow(/authorized/i);
  await expect(logIn()).rejects.toThrow(/authorized/i);
});
