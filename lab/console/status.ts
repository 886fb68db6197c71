import { isoTime } from '../../core/time.js';
import type { BenchState, InfluxState, SourceState } from '../../dashboards/console/api.js';
import type { InfluxMirror } from '../../ingest/influx/mirror.js';
import type { BenchStatus, SourceStatus } from '../../ingest/protocol/status.js';

/** A slow source is given three of its periods where that is longer. */
const STALE_S = 2;
const OFFLINE_S = 10;
/** A source that empties its spool is heard all the time, but its samples are not of now. */
const LAGGING_S = 5;
const INFLUX_BEHIND_MS = 5000;

function sourceStateOf(source: SourceStatus, nowUs: number, reachUs: number | undefined): SourceState {
  const { name, lastHeardUs, ended, rate, clockOffsetS } = source;
  const silent = lastHeardUs === null ? null : (nowUs - lastHeardUs) / 1e6;
  const lag = reachUs === undefined || clockOffsetS === null ? 0 : (nowUs - reachUs) / 1e6 + clockOffsetS;
  const over = (seconds: number, limit: number) => seconds > Math.max(limit, rate ? 3 / rate : 0);
  const gone = silent === null || over(silent, OFFLINE_S);
  return {
    name,
    state: ended ? 'ended' : gone ? 'offline' : over(silent, STALE_S) || over(lag, LAGGING_S) ? 'stale' : 'live',
    silent_s: silent,
    rate_hz: rate,
    channels: source.channels.map((channel) => channel.name),
    missing_frames: source.missingFrames,
    clock_offset_s: clockOffsetS,
  };
}

/** A source that is gone no longer matters once live ones send all its channels. */
function dataStateOf(sources: readonly SourceState[]): BenchState['data'] {
  const live = sources.filter(({ state }) => state === 'live');
  const sent = new Set(live.flatMap(({ channels }) => channels));
  const missed = sources.filter(
    ({ state, channels }) =>
      (state === 'stale' || state === 'offline') && (channels.length === 0 || channels.some((name) => !sent.has(name))),
  );
  if (missed.length === 0) return live.length > 0 ? 'live' : 'offline';
  return missed.some(({ state }) => state === 'offline') ? 'offline' : 'stale';
}

export interface Shown {
  readonly simulated: boolean;
  reachUs(source: string): number | undefined;
  /** The demo's resting simulator, which the recorder never hears. */
  readonly idle?: SourceState;
}

export function benchStateOf(status: BenchStatus, { simulated, reachUs, idle }: Shown): BenchState {
  const { bench, recording, trigger, timeUs } = status;
  const heard = status.sources.map((source) => sourceStateOf(source, timeUs, reachUs(source.name)));
  const sources = idle ? [idle, ...heard] : heard;
  const runs = status.runs.map(({ key, state, openedBy, startUs, details, waitingFor }) => {
    return { key, state, opened_by: openedBy, started_at: isoTime(startUs), details, waiting_for: waitingFor };
  });
  const { sha256 = null, problem = null, waiting = false } = status.benchFile ?? {};
  const differing = status.sources.filter(
    ({ disagreements }, i) => disagreements.length > 0 && heard[i].state === 'live',
  );
  const bench_file = { sha256, problem, waiting, differing_sources: differing.map(({ name }) => name) };
  return { bench, data: dataStateOf(sources), simulated, recording, bench_file, sources, runs, trigger };
}

export function influxStateOf(mirror: InfluxMirror | undefined): InfluxState {
  if (!mirror) return { state: 'none', backlog_frames: 0, problem: null };
  const { samples, results } = mirror;
  const outage = samples.outage ?? results.outage;
  const refused = samples.rejectedWrites + results.rejectedWrites;
  const behind = Math.max(samples.lagMs(), results.lagMs()) > INFLUX_BEHIND_MS;
  return {
    state: outage ? 'down' : behind ? 'behind' : 'ok',
    backlog_frames: samples.backlog(),
    problem:
      outage ?? (refused > 0 ? `InfluxDB refused points in ${refused} writes; the recorder's log says why` : null),
  };
}
