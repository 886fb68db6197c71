import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { findProgram, type Program } from './needs.js';
import { tempFolder } from './temp.js';

export { lacks } from './needs.js';

/** A real server on loopback. It is killed, and its folder removed, when the test that started it ends. */
export interface TestServer {
  /** What it logged at each start, until it was ready. */
  startLogs: string[];
  readonly url: string;
  readonly port: number;
  /** As by `kill -9`. */
  kill(): Promise<void>;
  /** Kills it if it runs, and starts it on the same port and data. */
  restart(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function launch(program: Program, args: string[], ready: RegExp) {
  let child: ChildProcess | undefined;
  const startLogs: string[] = [];
  const running = () => child?.pid !== undefined && child.exitCode === null && child.signalCode === null;
  const kill = async () => {
    if (!child || !running()) return;
    child.kill('SIGKILL');
    await once(child, 'exit');
  };
  const restart = async () => {
    await kill();
    // INFLUXDB_* variables would override the config, and with it the loopback addresses.
    const started = spawn(findProgram(program) ?? program, args, { env: {}, stdio: ['ignore', 'ignore', 'pipe'] });
    child = started;
    let log = '';
    await new Promise<void>((resolve, reject) => {
      const listen = (chunk) => {
        log += chunk;
        if (!ready.test(log)) return;
        startLogs.push(log);
        started.stderr.off('data', listen).resume();
        resolve();
      };
      started.stderr.on('data', listen);
      started.on('error', reject).on('close', () => reject(new Error(`${program} did not start:\n${log}`)));
    });
  };
  onTestFinished(kill);
  await restart();
  return { kill, restart, startLogs };
}

/** Mosquitto on its default settings, plus any lines of config. */
export async function startMosquitto(extraConfig = ''): Promise<TestServer> {
  const port = await freePort();
  const config = join(tempFolder(), 'mosquitto.conf');
  const lines = [`listener ${port} 127.0.0.1`, 'allow_anonymous true', `user ${userInfo().username}`, extraConfig];
  writeFileSync(config, `${lines.join('\n')}\n`);
  return {
    url: `mqtt://127.0.0.1:${port}`,
    port,
    ...(await launch('mosquitto', ['-c', config], /version \S+ running/)),
  };
}

export interface TestInflux extends TestServer {
  folder: string;
  /** The rows of an InfluxQL query, tags included. `time` is in microseconds, which a number holds exactly. */
  query(influxQl: string, database?: string): Promise<Record<string, string | number | null>[]>;
}

/** `httpConfig` is added to its [http] section. With a login or TLS set there, `query` does not get in. */
export async function startInflux(httpConfig = ''): Promise<TestInflux> {
  const [port, backupPort] = await Promise.all([freePort(), freePort()]);
  const folder = tempFolder();
  const config = join(folder, 'influxdb.conf');
  writeFileSync(
    config,
    `reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${backupPort}"
[meta]
dir = "${folder}/meta"
[data]
dir = "${folder}/data"
wal-dir = "${folder}/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
log-enabled = false
pprof-enabled = false
${httpConfig}
`,
  );
  const url = `http://127.0.0.1:${port}`;
  const query = async (q: string, db = 'benchcert') => {
    const reply = await (await fetch(`${url}/query?${new URLSearchParams({ db, q, epoch: 'u' })}`)).json();
    const error = reply.error ?? reply.results[0].error;
    if (error) throw new Error(error);
    return (reply.results[0].series ?? []).flatMap(({ tags, columns, values = [] }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((name, i) => [name, row[i]])) })),
    );
  };
  return {
    url,
    port,
    folder,
    query,
    ...(await launch('influxd', ['run', '-config', config], /Listening for signals/)),
  };
}

/** VictoriaMetrics, which takes InfluxDB's writes on both APIs. */
export async function startVictoria(...flags: string[]): Promise<TestServer> {
  const port = await freePort();
  const args = [`-httpListenAddr=127.0.0.1:${port}`, `-storageDataPath=${tempFolder()}`, '-retentionPeriod=100y'];
  const url = `http://127.0.0.1:${port}`;
  const server = await launch('victoria-metrics', [...args, ...flags], /starting http server/);
  // It logs that line just before it listens.
  await eventually(() => fetch(`${url}/health`));
  return { url, port, ...server };
}

/** Retries until `check` stops throwing. */
export const eventually = <T>(check: () => T | Promise<T>): Promise<T> =>
  vi.waitFor(check, { timeout: 120_000, interval: 50 });
