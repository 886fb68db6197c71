import { setTimeout as sleep } from 'node:timers/promises';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { serverOf } from '../../core/site/server.js';
import { type InfluxSettings, type Site, withoutCredentials } from '../../core/site/site.js';
import { InfluxReader } from '../../ingest/influx/reader.js';
import { brokerName, ECHO_MS, Link } from '../../ingest/protocol/link.js';
import { benchStatus } from '../../ingest/protocol/run-client.js';
import type { BenchStatus, SourceStatus } from '../../ingest/protocol/status.js';
import { replyTopic } from '../../ingest/protocol/topics.js';
import { brokerUrl } from '../site/site.js';
import { type Diagnosis, ok, problem, warning } from './diagnosis.js';

const PATIENCE_MS = 3000;
const SILENT_AFTER_S = 5;
const CLOCK_TOLERANCE_S = { source: 0.02, thisMachine: 2 };

export async function checkBroker(site: Site, bench: Bench): Promise<Diagnosis> {
  const broker = brokerUrl(site);
  let complaint = `broker at ${brokerName(broker)}: no answer`;
  const log = (message: string) => {
    complaint = message.replace(/; trying again$/, '');
  };
  const link = new Link({ broker, topics: [replyTopic(bench.name, 'doctor')], onMessage: () => {}, log });
  await link.start();
  // A broker denies a topic silently, which shows only once the link's own probe fails to come back.
  if (link.ready && serverOf(broker).user) await sleep(1.3 * ECHO_MS);
  const ready = link.ready && !link.problem;
  await link.stop();
  if (ready) return ok('broker', `${brokerName(broker)} answers`);
  const down = site.broker ? '; start it, or check --broker' : '; start "benchcert serve", which embeds it';
  return problem('broker', complaint + (/ECONNREFUSED|no answer/.test(complaint) ? down : ''));
}

export async function checkInflux(influx: InfluxSettings | undefined): Promise<Diagnosis> {
  if (!influx) return ok('InfluxDB', 'none is configured; runs are still recorded and certified');
  const found = await new InfluxReader(influx, PATIENCE_MS).check();
  if (found.status === 'ok') return ok('InfluxDB', `${withoutCredentials(influx.url)} has database ${influx.database}`);
  if (found.status === 'no-influxql') return warning('InfluxDB', found.message);
  return problem('InfluxDB', `${found.message}. Samples wait in the journal meanwhile`);
}

function checkSource(bench: Bench, source: SourceStatus): Diagnosis[] {
  const subject = `${bench.name}: source ${source.name}`;
  const { channels, rate, clockOffsetS: offset, clockErrorS, missingFrames } = source;
  const latest = channels.map(({ name, value, unit }) =>
    `${name} ${value === null ? 'empty' : `${+value.toPrecision(5)} ${unit}`}`.trim(),
  );
  if (latest.length === 0) {
    return [
      problem(subject, "its agent is running but gets no samples; see the agent's messages, and check the device"),
    ];
  }
  const found = [ok(subject, `${latest.join(', ')}${rate ? `, at ${+rate.toPrecision(3)} Hz` : ''}`)];
  if (source.disagreements.length > 0) {
    const how = `its calibration differs from the recorder's bench file: ${source.disagreements.join('; ')}`;
    found.push(problem(subject, `${how}. Give its agent the same file`));
  }
  if (missingFrames > 0) found.push(warning(subject, `${missingFrames} frames have not arrived`));
  if (source.stampedOnArrival)
    found.push(
      warning(
        subject,
        'its samples carry no time of their own, or one too coarse for their rate, so timing is less certain',
      ),
    );
  if (offset !== null && Math.abs(offset) - (clockErrorS ?? 0) > CLOCK_TOLERANCE_S.source) {
    found.push(warning(subject, `its clock is ${offset.toFixed(3)} s from the recorder's; synchronise them (NTP)`));
  }
  return found;
}

function liveSources({ sources, timeUs }: BenchStatus): SourceStatus[] {
  const age = ({ lastHeardUs }: SourceStatus) => (lastHeardUs === null ? Infinity : (timeUs - lastHeardUs) / 1e6);
  return sources.filter((source) => !source.ended && age(source) < SILENT_AFTER_S);
}

const sentBy = (sources: readonly SourceStatus[]): Set<string> =>
  new Set(sources.flatMap(({ channels }) => channels.map(({ name }) => name)));

function checkSources(bench: Bench, status: BenchStatus, expected: boolean): Diagnosis[] {
  const subject = `${bench.name}: samples`;
  const live = liveSources(status);
  if (live.length > 0) {
    const sent = sentBy(live);
    const absent = [...bench.channels]
      .filter(([name, { optional }]) => !optional && !sent.has(name))
      .map(([name]) => name);
    const lacking =
      absent.length > 0 && sent.size > 0 ? [warning(subject, `no source sends ${absent.join(', ')}`)] : [];
    return [...live.flatMap((source) => checkSource(bench, source)), ...lacking];
  }
  const [last] = status.sources;
  const start = `start "benchcert agent --bench ${bench.name} --source ..."`;
  if (last?.ended) return [warning(subject, `source ${last.name} has finished and nothing is sending now; ${start}`)];
  if (last)
    return [problem(subject, `source ${last.name} has gone silent; check its agent or device, and its network`)];
  return expected
    ? [problem(subject, `the recorder has heard no source; ${start}, or publish to benchcert/${bench.name}/json`)]
    : [];
}

function checkBenchFile(bench: Bench, { benchFile }: BenchStatus): Diagnosis[] {
  const subject = `${bench.name}: bench file`;
  if (!benchFile) return [];
  if (benchFile.problem)
    return [problem(subject, `the recorder keeps the last good one, because ${benchFile.problem}`)];
  if (benchFile.waiting) return [warning(subject, `the edit of ${benchFile.path} waits until the open run has ended`)];
  if (benchFile.sha256 === sha256(Buffer.from(bench.text))) return [];
  return [
    warning(subject, `this copy differs from the recorder's ${benchFile.path}, which is the one that judges runs`),
  ];
}

/** By bench, the channels that its recorder is getting. */
export type Sending = Map<Bench, ReadonlySet<string>>;

/** Asks the bench's recorder what it hears. `expected`: the user named this bench, so silence on it is a problem. */
export async function checkRecorder(
  site: Site,
  bench: Bench,
  expected: boolean,
  sending: Sending,
): Promise<Diagnosis[]> {
  const subject = `${bench.name}: recorder`;
  let status: BenchStatus;
  try {
    status = await benchStatus({ broker: brokerUrl(site), bench: bench.name, log: () => {}, timeoutMs: PATIENCE_MS });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return expected ? [problem(subject, error.message)] : [];
  }
  sending.set(bench, sentBy(liveSources(status)));
  const found = [ok(subject, 'answers')];
  if (status.journalProblem) found.push(problem(subject, status.journalProblem));
  if (status.rivals.length > 0)
    found.push(warning(subject, 'another recorder wants this bench too, and is standing by'));
  const { count, latest } = status.setAside;
  if (latest?.topic.startsWith('benchcert/') === false || latest?.topic.startsWith(`benchcert/${bench.name}/`)) {
    found.push(warning(subject, `${count} messages were set aside; the latest, on ${latest.topic}: ${latest.reason}`));
  }
  const offset = Date.now() / 1e3 - status.timeUs / 1e6;
  if (Math.abs(offset) > CLOCK_TOLERANCE_S.thisMachine) {
    found.push(
      warning(subject, `this machine's clock is ${offset.toFixed(1)} s from the recorder's; synchronise them (NTP)`),
    );
  }
  return [...found, ...checkBenchFile(bench, status), ...checkSources(bench, status, expected)];
}
