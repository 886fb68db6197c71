import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import mqtt from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { startCli } from '../support/cli.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';
import { asCsv, asJson, BENCH_FILE, FIELD_OF, FIELDS, type Sample, samplesOf } from './support/eight-channels.js';
import { REPEATS, repeated, report } from './support/figures.js';
import { CONVERTED_BENCH, converted, cycles, FOUR_CHANNEL_BENCH } from './support/loads.js';
import { PEER_TOPICS, startNodeRed } from './support/node-red.js';
import {
  ceilingOf,
  ceilingRounds,
  cpuText,
  described,
  expectEveryValue,
  type Load,
  perSecond,
  rateOf,
  type Timing,
  timed,
} from './support/race.js';

const STREAM_SAMPLES = 400_000;
/** Each gives twice the values: its reading, and what that converts to. */
const CONVERTED_SAMPLES = STREAM_SAMPLES / 2;
const FILE_ROWS = 1_000_000;
const JSON_SAMPLES = 20_000;
/** In the stream and JSON benchmarks every contender first gets this share more, untimed, as one that has been running has. */
const LEAD_IN = 0.1;
/** With a folder named here, the recorder and the agents leave CPU profiles in it. */
const PROFILES = process.env.BENCHCERT_BENCH_PROFILES;

async function startStack(benchFile: string) {
  // On its default of 1,000 the broker would drop part of a burst, whoever subscribes.
  const [broker, influx] = await Promise.all([startMosquitto('max_queued_messages 1000000'), startInflux()]);
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'rig.yaml'), benchFile);
  const wrapper = PROFILES ? ['sh', '-c', 'exec "$0" --cpu-prof --cpu-prof-dir="$BENCHCERT_BENCH_PROFILES" "$@"'] : [];
  const env = PROFILES ? { BENCHCERT_BENCH_PROFILES: PROFILES } : undefined;
  const start = (...args: string[]) =>
    startCli([...args, '--bench', 'rig.yaml', '--broker', broker.url], { cwd, wrapper, env });
  const recorder = start('serve', '--port', '0', '--influx', influx.url);
  await recorder.waitFor(/Recording/);
  const client = await mqtt.connectAsync(broker.url);
  onTestFinished(() => client.endAsync(true));
  const publish = async (topic: string, messages: Buffer[]) => {
    for (const message of messages) await client.publishAsync(topic, message, { qos: 0 });
  };
  return { broker, influx, cwd, recorder, start, publish };
}

/** The untimed first part of a stream, and the rest. */
function parted<T>(all: readonly T[]): [T[], T[]] {
  const count = Math.round((all.length * LEAD_IN) / (1 + LEAD_IN));
  return [all.slice(0, count), all.slice(count)];
}

const withLeadIn = (count: number) => Math.round(count * (1 + LEAD_IN));

/** Each round pipes the samples to a new agent, while the recorder lives on. */
function agentRounds(
  stack: Awaited<ReturnType<typeof startStack>>,
  sent: readonly Sample[],
  { fields, samples }: Load,
) {
  const { influx, start } = stack;
  const [leadIn, load] = parted(samples).map((part) => ({ fields, samples: part }));
  const [head, csv] = parted(sent).map((part, i) => asCsv(part, { header: i === 0 }));
  return async (round: number) => {
    const agent = start('agent', '--source', 'stdin', '--name', `daq${round}`);
    await agent.waitFor(/sending samples/);
    expect((await timed(influx, leadIn, async () => agent.child.stdin.write(head))).lost).toBe(0);
    const receipt = { rate: 0 };
    const ours = await timed(influx, load, async () => {
      const began = performance.now();
      agent.child.stdin.end(csv);
      const [, values] = await agent.waitFor(/The recorder has all (\d+) values/);
      receipt.rate = (load.samples.length * fields.length) / ((performance.now() - began) / 1000);
      expect(Number(values)).toBe(samples.length * fields.length);
    });
    expect([ours.lost, (await agent.exited).status]).toEqual([0, 0]);
    await expectEveryValue(influx, load);
    return { ours, receipt };
  };
}

function reportShare(what: string, rounds: { ours: Timing; ceiling: Timing[] }[], fields: number, least: number) {
  const [ours, ceiling] = [rounds.map((round) => round.ours), ceilingOf(rounds)];
  const share = (100 * rateOf(ours)) / ceiling;
  const more = `Beside the ceiling's ${fields} fields it also stores ΔP and extremes, which are not counted`;
  report({
    what,
    measured: `${described(ours)}: ${Math.floor(share)} % of the ceiling's ${perSecond(ceiling)}. ${more}`,
    target: `≥ ${least} % of the ceiling`,
    met: share >= least,
  });
  const alone = cpuText(rounds.flatMap((round) => round.ceiling));
  report({ what: 'its processor time', measured: `${cpuText(ours)}; for the ceiling, ${alone}` });
}

const skipped = lacks('mosquitto', 'influxd');

test.skipIf(skipped)('an agent flat out, beside Node-RED and the ceiling', async () => {
  const stack = await startStack(BENCH_FILE);
  const { broker, influx, recorder, publish } = stack;
  const peer = await startNodeRed(broker, influx, FIELD_OF);
  const samples = samplesOf(withLeadIn(STREAM_SAMPLES));
  const [leadIn, load] = parted(samples).map((part) => ({ fields: FIELDS, samples: part }));
  const peerRound = (part: Load) => {
    const lists = asJson(part.samples, 500);
    return timed(influx, part, () => publish(PEER_TOPICS.lists, lists));
  };
  await ceilingRounds(influx, leadIn)();
  await peerRound(leadIn);
  const [ceiling, ours] = [ceilingRounds(influx, load), agentRounds(stack, samples, { fields: FIELDS, samples })];
  const rounds = await repeated(async (round) => ({
    ceiling: await ceiling(),
    theirs: await peerRound(load),
    ...(await ours(round)),
  }));
  await recorder.stop();

  const all = (name: string) => rounds.map((round) => round[name]);
  report({ what: `Mosquitto → ${peer.name} → InfluxDB, 500 samples a message`, measured: described(all('theirs')) });
  reportShare('agent → Mosquitto → InfluxDB, values with three decimals', rounds, FIELDS.length, 75);
  for (const [what, name, least] of [
    ['the same, beside Node-RED', 'ours', 2],
    ['agent → receipt', 'receipt', 5],
  ] as const) {
    const times = rateOf(all(name)) / rateOf(all('theirs'));
    const measured = `${perSecond(rateOf(all(name)))}: ${times.toFixed(2)} × Node-RED`;
    report({ what, measured, target: `≥ ${least} × Node-RED`, met: times >= least });
  }
});

test.skipIf(skipped)('the same with converted channels', async () => {
  const stack = await startStack(CONVERTED_BENCH);
  const { sent, fields, samples } = converted(withLeadIn(CONVERTED_SAMPLES));
  const [leadIn, ceiling] = parted(samples).map((part) => ceilingRounds(stack.influx, { fields, samples: part }));
  await leadIn();
  const ours = agentRounds(stack, sent, { fields, samples });
  const rounds = await repeated(async (round) => ({ ceiling: await ceiling(), ...(await ours(round)) }));
  await stack.recorder.stop();
  reportShare('8 converted channels; both sides store each raw reading and its value', rounds, fields.length, 70);
});

test.skipIf(skipped)('a file replayed by a new agent, and its run sealed', async () => {
  const { influx, cwd, recorder, start } = await startStack(FOUR_CHANNEL_BENCH);
  const { csv, ...load } = cycles(FILE_ROWS);
  writeFileSync(join(cwd, 'run.csv'), csv);
  const ceiling = ceilingRounds(influx, load);
  const replay = async (round: number) => {
    const ours = await timed(influx, load, async () => {
      const { status, stderr } = await start('agent', '--source', 'file:run.csv', '--pace', '0').exited;
      expect(status, stderr).toBe(0);
    });
    expect(ours.lost).toBe(0);
    await expectEveryValue(influx, load);
    // The sealing must not go on into the ceiling's time.
    await eventually(() => expect(recorder.output.stdout.match(/^Certificate: /gm)).toHaveLength(round + 1));
    await eventually(async () => expect(await influx.query('SELECT * FROM runs')).toHaveLength(1));
    return ours;
  };
  const rounds = await repeated(async (round) => ({ ceiling: await ceiling(), ours: await replay(round) }));
  await recorder.stop();
  const what = 'a file of 1,000,000 rows of 4 channels, from starting its agent, with its run sealed meanwhile';
  reportShare(what, rounds, load.fields.length, 50);
});

test.skipIf(skipped)('plain JSON, one sample a message, beside Node-RED', async () => {
  const { broker, influx, recorder, publish } = await startStack(BENCH_FILE);
  const peer = await startNodeRed(broker, influx, FIELD_OF);
  // Each round's times follow the last's, as a device's do.
  const stream = samplesOf(JSON_SAMPLES * LEAD_IN + JSON_SAMPLES * REPEATS);
  const both = async (count: number) => {
    const load = { fields: FIELDS, samples: stream.splice(0, count) };
    const messages = asJson(load.samples, 1);
    const ours = await timed(influx, load, () => publish('benchcert/rig/json', messages));
    expect(ours.lost).toBe(0);
    await expectEveryValue(influx, load);
    return { ours, joined: await timed(influx, load, () => publish(PEER_TOPICS.joined, messages)) };
  };
  await both(JSON_SAMPLES * LEAD_IN);
  const rounds = await repeated(() => both(JSON_SAMPLES));
  await recorder.stop();

  const [ours, joined] = ['ours', 'joined'].map((name) => rounds.map((one) => one[name]));
  const times = rateOf(ours) / rateOf(joined);
  report({ what: `${peer.name}, one sample a message, joined 500 to a write`, measured: described(joined) });
  report({
    what: 'plain JSON, one sample a message',
    measured: `${described(ours)}: ${times.toFixed(2)} × Node-RED with a join. It also stores ΔP and extremes, which are not counted`,
    target: '≥ 1.5 × Node-RED with a join',
    met: times >= 1.5,
  });
});
