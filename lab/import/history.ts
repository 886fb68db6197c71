import { analyse, missingChannels } from '../../analysis/index.js';
import { prepareTest } from '../../analysis/plan.js';
import type { Span } from '../../analysis/signal/series.js';
import type { SealedRun } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { InputError, quote } from '../../core/errors.js';
import { during, reach } from '../../core/progress.js';
import { hasMarks } from '../../core/run/marks.js';
import { withoutCredentials } from '../../core/site/server.js';
import type { InfluxSettings } from '../../core/site/site.js';
import { askForMapping, describeSeries, findChannels, type Search } from '../../ingest/influx/history/channels.js';
import { type HistoryRequest, readHistory } from '../../ingest/influx/history/recording.js';
import { type Column, HistorySource, type Range } from '../../ingest/influx/history/source.js';
import { InfluxError, InfluxReader } from '../../ingest/influx/reader.js';
import {
  type Batch,
  checkUnmarked,
  failure,
  type ImportRequest,
  importEach,
  type Outcome,
  sealImported,
} from './batch.js';
import { duplicateOf, runsFrom, standing } from './duplicates.js';
import type { HistoryOptions } from './options.js';
import { findActivity, LONGEST_RUN_S, nsOf, secondsOf, watchedOf } from './scan.js';

export const DEFAULT_CUTS = { before: 5, after: 5, rest: 15 } as const;
const PROGRESS_MS = 2000;

export interface HistoryImport extends ImportRequest, HistoryOptions {
  readonly influx: InfluxSettings;
  readonly pageRows?: number;
}

/** When the rig was at work, and the range around it that becomes a run. */
interface Stretch {
  readonly active: Span;
  readonly range: Range;
}

function isoOf(ns: bigint): string {
  const fraction = `.${String(ns % 1_000_000_000n).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${new Date(Number(ns / 1_000_000n)).toISOString().slice(0, 19)}${fraction}Z`;
}

function describeChannels({ series, ignored }: HistoryRequest): string {
  const named = [...new Map(series.map((one) => [describeSeries(one).replaceAll('\n', ' '), one]))];
  const width = Math.max(...named.map(([name]) => name.length));
  return [
    ...named.map(
      ([name, { channel, unit }]) => `${name.padEnd(width)}  → ${channel}${unit.symbol && ` in ${unit.symbol}`}`,
    ),
    ...(ignored.length > 0 ? [`ignored: ${ignored.map(quote).join(', ')}`] : []),
  ].join('\n');
}

async function channelsOf(request: HistoryImport, search: Search): Promise<HistoryRequest> {
  const { bench, details, deviceTime } = request;
  const { source } = search;
  const found = await findChannels(search).catch(async (error) => {
    if (!(error instanceof InfluxError) || error.problem !== 'missing-database') throw error;
    const names = (await source.databases().catch(() => [])).map(quote).join(', ');
    const { url, database } = request.influx;
    const policy = request.mapping.retention_policy;
    const wanted = quote(database) + (policy ? ` with retention policy ${quote(policy)}` : '');
    const choice = names ? `; it has ${names}` : '';
    throw new InputError(
      `InfluxDB at ${withoutCredentials(url)} has no database ${wanted}${choice}; name one with --database`,
    );
  });
  const names = found.series.flatMap(({ channel }) => [channel, channel.replace(/_raw$/, '')]);
  const roles = names.flatMap((name) => [name, bench.channels.get(name)?.role]);
  const missing = prepareTest(bench, details).procedure.needs.find((any) => !any.some((one) => roles.includes(one)));
  if (missing) throw await askForMapping(search, `no series is mapped to ${missing.join(' or ')}`);
  return { ...found, source, bench, stampedOnArrival: !found.ownSchema && !deviceTime };
}

async function stretchesOf(request: HistoryImport, { source, series }: HistoryRequest): Promise<Stretch[]> {
  const { bench, details, range, cuts = {}, thresholds = {}, signal, report } = request;
  if (request.whole) return [{ active: { from: secondsOf(range.fromNs), to: secondsOf(range.toNs) }, range }];
  if ('hold' in prepareTest(bench, details).procedure.metrics) {
    throw new InputError('a hold has no motion to find it by; give each one its own --from and --to, with --whole');
  }
  const { before = DEFAULT_CUTS.before, after = DEFAULT_CUTS.after } = cuts;
  // With less, two runs would share samples.
  const rest = Math.max(cuts.rest ?? DEFAULT_CUTS.rest, before + after + 2);
  let reportedAt = Date.now();
  const progress = (channels: string, timeNs: bigint) => {
    if (signal?.aborted) throw new InputError('interrupted while looking for events; nothing was imported');
    reach(Number(timeNs - range.fromNs) / Number(range.toNs - range.fromNs));
    if (Date.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = Date.now();
    report?.({ kind: 'progress', text: `looking for events in ${channels}: at ${isoOf(timeNs).slice(0, 19)}Z` });
  };
  const spans = await findActivity({
    source,
    watched: watchedOf(series, bench, { thresholds, rest }),
    range,
    progress,
  });
  return spans.map((active) => ({
    active,
    range: { fromNs: nsOf(Math.floor(active.from - before)), toNs: nsOf(Math.ceil(active.to + after)) },
  }));
}

/** Without the tags that it lacks, since which those are depends on what else the range holds. */
const identityOf = ({ measurement, field, tags }: Column): string =>
  JSON.stringify([measurement, field, Object.entries(tags).filter(([, value]) => value !== '')]);

/** The bench's runs that hold some of a stretch, however they got into the archive. */
function holders({ archive, bench }: HistoryImport, { series }: HistoryRequest, { from, to }: Span): SealedRun[] {
  const names = series.map(identityOf);
  return archive.find({ bench: bench.name }).filter((run) => {
    if (run.startUs === null || run.endUs === null || run.startUs >= to * 1e6 || run.endUs <= from * 1e6) return false;
    // Two rigs may share a bench file and work at the same time.
    const theirs = archive.folderOf(run).mapping<{ series?: Column[] }>()?.series;
    return theirs?.some((column) => names.includes(identityOf(column))) ?? true;
  });
}

async function importStretch(request: HistoryImport, channels: HistoryRequest, stretch: Stretch, source: string) {
  const { archive, bench, details, again, influx, mapping, whole } = request;
  const { active, range } = stretch;
  const duplicate = (): Outcome | undefined => {
    const run = standing(holders(request, channels, active), again);
    if (!run) return undefined;
    const slack = whole ? 0 : 2;
    const partly = (run.startUs ?? 0) / 1e6 > active.from + slack || (run.endUs ?? 0) / 1e6 < active.to - slack;
    const reason = partly ? 'that run does not reach over all of it; --whole imports any part outside' : undefined;
    // The marks count from this range's start, so they say nothing of a run that begins at another time.
    const sameZero = () => archive.folderOf(run).timeZeroUs() === Number(range.fromNs / 1000n);
    if (!hasMarks(details.marks) || run.voided !== null || sameZero()) return duplicateOf(request, source, run, reason);
    throw new InputError(`${run.id} already holds some of it; mark that run with "amend", in its own seconds`);
  };
  const known = duplicate();
  if (known) return known;
  if (!whole && active.to - active.from > LONGEST_RUN_S) {
    const advice = 'raise --threshold if that is noise, or import parts with --whole';
    throw new InputError(`the rig does not rest for over ${LONGEST_RUN_S / 3600} hours; ${advice}`);
  }
  const recording = await readHistory(channels, range);
  const [missing] = missingChannels(recording, bench, details);
  if (missing) {
    const reason = `there is no sample of ${missing.join(' or ')} in this time`;
    if (whole) throw new InputError(reason);
    return { source, status: 'skipped', reason } as const;
  }
  const result = analyse(recording, bench, details);
  if (!whole && result.events.length === 0) {
    const reason = `something changed, but procedure ${result.procedure} finds no event; --whole seals it all the same`;
    return { source, status: 'skipped', reason } as const;
  }
  const [server, { database }] = [withoutCredentials(influx.url), influx];
  const series = channels.series.map(({ unit, ...rest }) => ({ ...rest, unit: unit.symbol }));
  const identity = sha256(channels.series.map(identityOf).sort().join('\n')).slice(0, 16);
  const kept = {
    kind: 'influx',
    server,
    database,
    retention_policy: mapping.retention_policy,
    from: isoOf(range.fromNs),
    to: isoOf(range.toNs),
    series,
    ignored: channels.ignored,
  };
  // Another import may have sealed it while it was read.
  const meanwhile = duplicate();
  if (meanwhile) return meanwhile;
  const { key } = runsFrom(archive, `influx/${bench.name}/${identity}/${range.fromNs}`);
  const from = `InfluxDB ${server} (${database})`;
  const run = await sealImported(request, { recording, result }, { key, from, mapping: kept });
  return { source, status: 'imported', run } as const;
}

export async function sealHistory(request: HistoryImport): Promise<Batch> {
  const { influx, bench, mapping, range, pageRows, report } = request;
  if (!request.whole)
    checkUnmarked(request, 'add --whole to import the range as one, with its seconds counted from --from');
  const source = new HistorySource(new InfluxReader(influx), { retentionPolicy: mapping.retention_policy, pageRows });
  const channels = await channelsOf(request, { source, bench, mapping, range });
  report?.({ kind: 'mapping', text: describeChannels(channels) });
  const stretches = await during('looking for events', () => stretchesOf(request, channels));

  let serverLost = false;
  const importOne = (stretch: Stretch) => {
    const name = `${isoOf(stretch.range.fromNs)} to ${isoOf(stretch.range.toNs)}`;
    return importStretch(request, channels, stretch, name).catch((error) => {
      serverLost = error instanceof InfluxError && error.problem === 'unreachable';
      return failure(name, error);
    });
  };
  return importEach(request, stretches, importOne, () => serverLost);
}
