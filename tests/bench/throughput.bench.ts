import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import mqtt from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { startCli } from '../support/cli.js';
import { lacks, startInflux, startMosquitto, type TestInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';
import {
  asCsv,
  asJson,
  asLines,
  BENCH_FILE,
  FIELD_OF,
  FIELDS,
  type Sample,
  samplesOf,
} from './support/eight-channels.js';
import { median, REPEATS, repeated, report } from './support/figures.js';
import { PEER_TOPICS, startNodeRed } from './support/node-red.js';

const STREAM_SAMPLES = 400_000;
/** Untimed, so that every contender's code has been compiled. */
const WARM_UP_SAMPLES = STREAM_SAMPLES / 10;
const JSON_SAMPLES = 20_000;
/** A contender that adds nothing for this long has lost the rest. */
const STALLED_MS = 10_000;
/** With a folder named here, the recorder and the agents leave CPU profiles in it. */
const PROFILES = process.env.BENCHCERT_BENCH_PROFILES;

async function startStack() {
  // On its default of 1,000 the broker would drop part of a burst, whoever subscribes.
  const [broker, influx] = await Promise.all([startMosquitto('max_queued_messages 1000000'), startInflux()]);
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'rig.yaml'), BENCH_FILE);
  const wrapper = PROFILES ? ['sh', '-c', 'exec "$0" --cpu-prof --cpu-prof-dir="$BENCHCERT_BENCH_PROFILES" "$@"'] : [];
  const env = PROFILES ? { BENCHCERT_BENCH_PROFILES: PROFILES } : undefined;
  const start = (...args: string[]) =>
    startCli([...args, '--bench', 'rig.yaml', '--broker', broker.url], { cwd, wrapper, env });
  const recorder = start('serve', '--influx', influx.url);
  const [peer] = await Promise.all([startNodeRed(broker, influx, FIELD_OF), recorder.waitFor(/Recording/)]);
  const client = await mqtt.connectAsync(broker.url);
  onTestFinished(() => client.endAsync(true));
  const publish = async (topic: string, messages: Buffer[]) => {
    for (const message of messages) await client.publishAsync(topic, message, { qos: 0 });
  };
  return { broker, influx, recorder, peer, start, publish };
}

async function post(url: string, body?: Buffer): Promise<void> {
  const [response] = await once(request(url, { method: 'POST' }).end(body), 'response');
  await once(response.resume(), 'end');
  expect(response.statusCode).toBeLessThan(300);
}

/** Counting the points themselves, again and again, would take much of a core from the contender. */
const pointsWritten = async (influx: TestInflux) =>
  Number((await influx.query("SHOW STATS FOR 'httpd'"))[0].pointsWrittenOK);

/** The recorder's points that are no samples, each counted by a field that only its kind has. */
async function otherPoints(influx: TestInflux): Promise<number> {
  const counts = 'count("backlog_frames"), count("data"), count("second"), count("source_name")';
  const rows = await influx.query(`SELECT ${counts} FROM "health", "status", "extremes"`);
  return rows.flatMap(({ time, ...row }) => Object.values(row)).reduce((sum: number, count) => sum + Number(count), 0);
}

/** Counts and sums each field, and compares a thousand samples to the bit. Returns how many values are missing. */
async function missingFrom(influx: TestInflux, samples: readonly Sample[], where: string): Promise<number> {
  const [counts = {}] = await influx.query(`SELECT count(*) FROM samples ${where}`);
  const missing = FIELDS.reduce((sum, field) => sum + samples.length - Number(counts[`count_${field}`] ?? 0), 0);
  if (missing !== 0) return missing;
  // Asked afterwards: within one query, a straggling write can be counted and yet not summed.
  const [totals] = await influx.query(`SELECT sum(*) FROM samples ${where}`);
  for (const [c, field] of FIELDS.entries()) {
    const total = samples.reduce((sum, { values }) => sum + values[c], 0);
    expect(Number(totals[`sum_${field}`]) / total).toBeCloseTo(1, 11);
  }
  const rows = await influx.query(`SELECT ${FIELDS} FROM samples ${where} LIMIT 1000`);
  expect(rows.map((row) => FIELDS.map((field) => row[field]))).toEqual(samples.slice(0, 1000).map((s) => s.values));
  return 0;
}

/** Times `send` from its call until an emptied database has every sample, or stops gaining. */
async function timed(influx: TestInflux, samples: readonly Sample[], send: () => Promise<unknown>, where = '') {
  await post(`${influx.url}/query?${new URLSearchParams({ q: 'DROP DATABASE benchcert; CREATE DATABASE benchcert' })}`);
  const before = await pointsWritten(influx);
  const began = performance.now();
  const watch = async () => {
    let [held, heldAt, seen] = [0, began, 0];
    while (held < samples.length && performance.now() - heldAt < STALLED_MS) {
      await sleep(20);
      const [written, now] = [(await pointsWritten(influx)) - before, performance.now()];
      if (written === seen) continue;
      // Among many points, those that are no samples matter only at the end.
      const points =
        written - seen < 100 || written >= samples.length ? written - (await otherPoints(influx)) : written;
      if (points > held) [held, heldAt] = [points, now];
      seen = points === written || written < samples.length ? written : -1;
    }
    return (heldAt - began) / 1000;
  };
  const [seconds] = await Promise.all([watch(), send()]);
  const values = samples.length * FIELDS.length;
  const missing = await missingFrom(influx, samples, where);
  return { rate: (values - missing) / seconds, lost: missing / values };
}

type Timing = Awaited<ReturnType<typeof timed>>;

const rateOf = (timings: readonly { rate: number }[]) => median(timings.map(({ rate }) => rate));
const perSecond = (rate: number) => `${Number(rate.toPrecision(3)).toLocaleString('en')} values/s`;

function described(timings: readonly Timing[]): string {
  const lost = Math.max(...timings.map((timing) => timing.lost));
  return `${perSecond(rateOf(timings))}, ${lost > 0 ? `up to ${Number((100 * lost).toPrecision(2))} % lost or late` : 'nothing lost'}`;
}

const skipped = lacks('mosquitto', 'influxd');

async function flatOut(rounded: boolean, times = REPEATS) {
  const { influx, recorder, peer, start, publish } = await startStack();
  let agents = 0;
  const roundOf = (count: number) => {
    const samples = samplesOf(WARM_UP_SAMPLES + count, rounded);
    const warmUp = samples.splice(0, WARM_UP_SAMPLES);
    const [csv, lists, lines] = [asCsv(samples, { header: false }), asJson(samples, 500), asLines(samples, 5000)];
    const feed = (inFlight: number) => {
      const left = [...lines];
      const lane = async () => {
        while (left.length > 0) await post(`${influx.url}/write?db=benchcert`, left.shift());
      };
      return Promise.all(Array.from({ length: inFlight }, lane));
    };
    return async () => {
      const two = await timed(influx, samples, () => feed(2));
      const four = await timed(influx, samples, () => feed(4));
      const theirs = await timed(influx, samples, () => publish(PEER_TOPICS.lists, lists));
      const agent = start('agent', '--source', 'stdin', '--name', `daq${++agents}`);
      await agent.waitFor(/sending samples/);
      // Each round has a new agent, while Node-RED and the recorder live on.
      expect((await timed(influx, warmUp, async () => agent.child.stdin.write(asCsv(warmUp)))).lost).toBe(0);
      const receipt = { rate: 0 };
      const ours = await timed(influx, samples, async () => {
        const began = performance.now();
        agent.child.stdin.end(csv);
        const [, values] = await agent.waitFor(/The recorder has all (\d+) values/);
        receipt.rate = (count * FIELDS.length) / ((performance.now() - began) / 1000);
        expect(Number(values)).toBe((WARM_UP_SAMPLES + count) * FIELDS.length);
      });
      expect([ours.lost, two.lost, four.lost, (await agent.exited).status]).toEqual([0, 0, 0, 0]);
      return { two, four, theirs, ours, receipt };
    };
  };
  await roundOf(WARM_UP_SAMPLES)();
  const rounds = await repeated(roundOf(STREAM_SAMPLES), times);
  await recorder.stop();

  const all = (name: string) => rounds.map((round) => round[name]);
  const [ours, theirs, receipt] = ['ours', 'theirs', 'receipt'].map((name) => rateOf(all(name)));
  const ceiling = Math.max(rateOf(all('two')), rateOf(all('four')));
  const sustained = `${described(all('ours'))}: ${(ours / theirs).toFixed(1)} × Node-RED, ${Math.round((100 * ours) / ceiling)} % of the ceiling`;
  const receipted = `${perSecond(receipt)}: ${(receipt / theirs).toFixed(1)} × Node-RED`;
  return { ours, theirs, receipt, ceiling, sustained, receipted, peer: peer.name, peerRate: described(all('theirs')) };
}

test.skipIf(skipped)('an agent flat out, beside Node-RED and the ceiling', async () => {
  // On a shared machine one round differs from the next by a fifth.
  const { ours, theirs, receipt, ceiling, sustained, receipted, peer, peerRate } = await flatOut(true, 3 * REPEATS);
  report({ what: 'the ceiling: InfluxDB fed ready-made lines', measured: perSecond(ceiling) });
  report({ what: `Mosquitto → ${peer} → InfluxDB, 500 samples a message`, measured: peerRate });
  report({
    what: 'agent → Mosquitto → InfluxDB, sustained',
    measured: sustained,
    target: '≥ 2 × Node-RED and ≥ 70 % of the ceiling, nothing lost',
    met: ours >= 2 * theirs && ours >= 0.7 * ceiling,
  });
  report({
    what: 'agent → receipt',
    measured: receipted,
    target: '≥ 5 × Node-RED',
    met: receipt >= 5 * theirs,
  });
});

test.skipIf(skipped)('the same with values of 17 digits', async () => {
  const { sustained, receipted } = await flatOut(false);
  report({ what: 'values of 17 digits: agent → Mosquitto → InfluxDB', measured: sustained });
  report({ what: 'values of 17 digits: agent → receipt', measured: receipted });
});

test.skipIf(skipped)('plain JSON, one sample a message, beside Node-RED', async () => {
  const { broker, influx, recorder, peer, publish } = await startStack();
  // Each round's times follow the last's, as a device's do.
  const stream = samplesOf(JSON_SAMPLES / 10 + JSON_SAMPLES * REPEATS);
  const warmUp = stream.splice(0, JSON_SAMPLES / 10);
  const samplesIn = (round: number) => stream.slice(round * JSON_SAMPLES, (round + 1) * JSON_SAMPLES);
  const through = (topic: string, samples: Sample[]) => {
    const messages = asJson(samples, 1);
    const own = `WHERE time >= ${samples[0].timeMs}ms AND time <= ${samples.at(-1).timeMs}ms`;
    return timed(influx, samples, () => publish(topic, messages), own);
  };
  const both = async (samples: Sample[]) => {
    const ours = await through('benchcert/rig/json', samples);
    expect(ours.lost).toBe(0);
    return { ours, joined: await through(PEER_TOPICS.joined, samples) };
  };
  await both(warmUp);
  const rounds = await repeated((round) => both(samplesIn(round)));
  await recorder.stop();
  await peer.stop();
  // A new Node-RED each time, because some of these writes would land long after their round.
  const single = await repeated(async (round) => {
    const { stop } = await startNodeRed(broker, influx, FIELD_OF);
    await through(PEER_TOPICS.single, warmUp);
    return through(PEER_TOPICS.single, samplesIn(round)).finally(stop);
  });

  const [ours, joined] = ['ours', 'joined'].map((name) => rounds.map((one) => one[name]));
  const times = (theirs: Timing[]) => (rateOf(ours) / rateOf(theirs)).toFixed(1);
  report({ what: `${peer.name}, one sample a message and a write`, measured: described(single) });
  report({ what: `${peer.name}, one sample a message, joined 500 to a write`, measured: described(joined) });
  report({
    what: 'plain JSON, one sample a message',
    measured: `${described(ours)}: ${times(single)} × Node-RED, ${times(joined)} × Node-RED with a join`,
    target: '≥ 3 × Node-RED doing the same',
    met: rateOf(ours) >= 3 * rateOf(single),
  });
});
