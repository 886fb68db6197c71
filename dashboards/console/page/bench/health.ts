import { formatNumber } from '../../../../core/wording/display.js';
import type { BenchState, SourceState } from '../../api.js';
import { inOwnLanguage } from '../client.js';
import { type Child, h } from '../dom.js';
import { plotNumber } from '../plot.js';
import { display } from '../preferences.js';
import { table } from '../widgets.js';
import type { Link } from './feed.js';
import { words } from './wording.js';

export type DataState = SourceState['state'] | 'lost' | 'connecting';

export const benchIn = (link: Link, name: string): BenchState | undefined =>
  typeof link === 'string' ? undefined : link.benches.find(({ bench }) => bench === name);

export const dataState = (link: Link, name: string): DataState =>
  typeof link === 'string' ? link : (benchIn(link, name)?.data ?? 'offline');

export const stateBadge = (state: DataState): HTMLElement =>
  h('span', { class: `badge state ${state}` }, words().state[state]);

export function ageText(seconds: number): string {
  const [size, unit] = seconds < 120 ? [1, 's'] : seconds < 7200 ? [60, 'min'] : [3600, 'h'];
  return `${formatNumber(Math.floor(seconds / size), 0, display().language)} ${unit}`;
}

type Alert = readonly [tone: 'grave' | 'caution', text: string];

function benchAlerts({ recording, bench_file: file, data, sources, runs }: BenchState): Alert[] {
  const say = words().alert;
  const named = (...states: SourceState['state'][]) =>
    sources.flatMap(({ name, state }) => (states.includes(state) ? name : [])).join(', ');
  const alerts: Alert[] = [];
  if (!recording) alerts.push(['grave', say.standby]);
  if (file.problem) alerts.push(['grave', say.benchFile(inOwnLanguage(file.problem))]);
  else if (file.waiting) alerts.push(['caution', say.editWaits]);
  if (file.differing_sources.length > 0) alerts.push(['caution', say.calibration(file.differing_sources.join(', '))]);
  if (data === 'offline') alerts.push(['grave', named('offline') ? say.offline(named('offline')) : say.noSource]);
  if (data !== 'live' && named('stale')) alerts.push(['caution', say.stale(named('stale'))]);
  if (runs.some(({ state }) => state === 'failed')) alerts.push(['grave', say.failed]);
  return alerts;
}

/** All that is wrong with the server and, if one is named, with a bench. No text holds a figure that keeps changing. */
export function alertsOf(link: Link, name?: string): Alert[] {
  const say = words().alert;
  if (typeof link === 'string') return link === 'lost' ? [['grave', say.lost]] : [];
  const bench = name === undefined ? undefined : benchIn(link, name);
  const alerts: Alert[] = [];
  if (link.journal_problem) alerts.push(['grave', say.journal(inOwnLanguage(link.journal_problem))]);
  if (!link.broker_connected) alerts.push(['grave', say.broker]);
  else if (bench) alerts.push(...benchAlerts(bench));
  if (link.influx.state === 'behind' || link.influx.state === 'down') alerts.push(['caution', say[link.influx.state]]);
  return alerts;
}

export const alertsView = (alerts: readonly Alert[]): Child =>
  alerts.map(([tone, text]) => h('p', { class: `alarm ${tone}` }, text));

export function sourcesView(link: Link, name: string): Child {
  if (typeof link === 'string') return stateBadge(link);
  const say = words();
  const all = benchIn(link, name)?.sources ?? [];
  // Every replay leaves a source behind, and only the latest is of interest.
  const lastEnded = all.find(({ state }) => state === 'ended');
  const listed = all.filter((source) => source.state !== 'ended' || source === lastEnded);
  const rows = listed.map(({ name, state, silent_s, rate_hz, missing_frames }) => [
    name,
    stateBadge(state),
    silent_s === null ? '–' : say.ago(ageText(silent_s)),
    rate_hz === null || state !== 'live' ? '–' : `${plotNumber(Number(rate_hz.toPrecision(3)))} Hz`,
    missing_frames,
  ]);
  const { state, backlog_frames, problem } = link.influx;
  return [
    rows.length > 0 ? table(Object.values(say.source), rows) : h('p', null, say.alert.noSource),
    (state === 'behind' || state === 'down') && h('p', { class: 'muted' }, say.backlog(backlog_frames)),
    problem && h('p', { class: 'muted' }, problem),
    link.set_aside > 0 && h('p', { class: 'muted' }, say.setAside(link.set_aside)),
  ];
}
