import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startCli } from '../../support/cli.js';
import { startProxy } from '../../support/proxy.js';
import { eventually, startInflux, startMosquitto } from '../../support/servers.js';
import { tempFolder } from '../../support/temp.js';
import {
  BENCH_FILE,
  expectCounted,
  HEADER,
  influxRows,
  journalRows,
  PERIOD_US,
  readDatabase,
  rowsFrom,
  spooledUntil,
} from './counted-stream.js';
import { copyDatabase, onSmallDisk, seenBy } from './small-disk.js';

const FEED_MS = 5;

/** One start of the agent. Each has its own source name, and counts from 0. */
interface Life {
  readonly name: string;
  readonly cli: ReturnType<typeof startCli>;
  readonly bornUs: number;
  written: number;
  /** Set when it is killed. */
  spooledUntilUs?: number;
}

/** A whole installation of real processes, with a proxy on each of its three links, and a counted stream into it. */
export async function startSite({ spoolQuota = '200 kB', rowsPerSecond = 1e6 / PERIOD_US, smallDisks = false } = {}) {
  const [mosquitto, influx] = await Promise.all([startMosquitto(), startInflux()]);
  const links = {
    agent: await startProxy(mosquitto.port, { mqtt: true }),
    recorder: await startProxy(mosquitto.port, { mqtt: true }),
    influx: await startProxy(influx.port),
  };
  const [edge, centre] = [tempFolder(), tempFolder()];
  const placed = (cwd: string) => ({ cwd, wrapper: smallDisks ? onSmallDisk(join(cwd, 'data')) : [] });
  const journal = () => {
    const path = join(site.dataOf('recorder'), 'journal.db');
    return smallDisks ? copyDatabase(path, join(centre, 'copy.db')) : path;
  };
  const configure = (cwd: string, port: number, more: string) => {
    writeFileSync(join(cwd, 'bench.yaml'), BENCH_FILE);
    const config = `version: 1\ndata: data\nbroker: { url: "mqtt://127.0.0.1:${port}" }\n${more}\n`;
    writeFileSync(join(cwd, 'benchcert.yaml'), config);
  };
  const lives: Life[] = [];
  let feeder: NodeJS.Timeout;
  onTestFinished(() => clearInterval(feeder));

  const site = {
    mosquitto,
    influx,
    links,
    lives,
    journal,
    recorder: undefined as ReturnType<typeof startCli>,
    get agent() {
      return lives.at(-1);
    },

    dataOf(part: 'agent' | 'recorder'): string {
      const [cli, cwd] = part === 'agent' ? [site.agent.cli, edge] : [site.recorder, centre];
      return smallDisks ? seenBy(cli.child.pid, join(cwd, 'data')) : join(cwd, 'data');
    },

    startRecorder(quota = '10 GB') {
      const influxUrl = `http://127.0.0.1:${links.influx.port}`;
      configure(centre, links.recorder.port, `influx: { url: "${influxUrl}" }\njournal: { max_size: ${quota} }`);
      site.recorder = startCli(['serve', '--bench', 'bench.yaml'], placed(centre));
      return site.recorder.waitFor(/Recording/);
    },

    async startAgent() {
      configure(edge, links.agent.port, `spool: { max_size: ${spoolQuota} }`);
      const name = `life${lives.length}`;
      const cli = startCli(['agent', '--bench', 'bench.yaml', '--source', 'stdin', '--name', name], placed(edge));
      lives.push({ name, cli, bornUs: Date.now() * 1000, written: 0 });
      cli.child.stdin.on('error', () => {}).write(HEADER);
      await cli.waitFor(/sending/);
      const began = performance.now();
      let paced = 0;
      feeder = setInterval(() => {
        const due = Math.floor(((performance.now() - began) * rowsPerSecond) / 1000);
        site.write(due - paced);
        paced = due;
      }, FEED_MS);
    },

    write(count: number) {
      site.agent.cli.child.stdin.write(rowsFrom(site.agent.written, count));
      site.agent.written += count;
    },

    async killAgent() {
      const life = site.agent;
      clearInterval(feeder);
      expect(await life.cli.stop('SIGKILL'), 'the agent ended by itself').toMatchObject({ status: null });
      life.spooledUntilUs = spooledUntil(join(edge, 'data'), life.name);
    },

    async killRecorder() {
      expect(await site.recorder.stop('SIGKILL'), 'the recorder ended by itself').toMatchObject({ status: null });
    },

    /** Resolves once a row that was written after this call is in the journal. */
    async flowing() {
      const { name, written, cli } = site.agent;
      const reach = `SELECT max(until_us) - min(first_us) FROM frames JOIN streams ON streams.id = stream 
        WHERE source = ? AND instr(payload, CAST('speed' AS BLOB))`;
      await eventually(() => {
        const spanUs = readDatabase(journal(), (db) => db.prepare(reach).pluck().get(name)) ?? 0;
        expect(spanUs, `${cli.output.stderr}\n${site.recorder.output.stderr}`).toBeGreaterThan(written * PERIOD_US);
      });
    },

    /**
     * InfluxDB 1.6, killed in the middle of a write, cuts the torn end off its log but goes on writing past the cut. At the
     * next start it finds the hole, says so again, and drops all that it had acknowledged in between.
     */
    influxLostItsLog: () => influx.startLogs.filter((log) => log.includes('File corrupt')).length > 1,

    /** Ends the stream, and checks both stores against it. Returns each life's number of rows. */
    async finish(label: string): Promise<number[]> {
      clearInterval(feeder);
      site.agent.cli.child.stdin.end();
      const outcome = await site.agent.cli.exited;
      expect(outcome.status, `${label}: ${outcome.stderr}`).toBe(0);
      expect(readDatabase(journal(), (db) => db.pragma('integrity_check', { simple: true }))).toBe('ok');
      if (site.influxLostItsLog()) {
        const refill = await startCli(['refill', '--bench', 'bench.yaml'], { cwd: centre }).exited;
        expect(refill.status, `${label}: ${refill.stderr}`).toBe(0);
      }
      const counts = [];
      for (const { name, written, spooledUntilUs, bornUs } of lives) {
        const rows = journalRows(journal(), name);
        const startUs = rows[0]?.time ?? bornUs;
        const killed = spooledUntilUs !== undefined;
        const count = killed ? Math.max(0, Math.floor((spooledUntilUs - startUs) / PERIOD_US) + 1) : written;
        expect(count).toBeLessThanOrEqual(written);
        expect(startUs).toBeGreaterThanOrEqual(bornUs);
        expectCounted(rows, { count, startUs }, `${label}: ${name} in the journal`);
        await eventually(async () =>
          expectCounted(await influxRows(influx, name), { count, startUs }, `${label}: ${name} in InfluxDB`),
        );
        counts.push(count);
      }
      const [total] = await influx.query('SELECT count(speed_rpm) FROM samples');
      expect(total.count, `${label}: rows in InfluxDB`).toBe(counts.reduce((sum, count) => sum + count));
      return counts;
    },
  };
  await site.startRecorder();
  await site.startAgent();
  await site.flowing();
  return site;
}

export type Site = Awaited<ReturnType<typeof startSite>>;
