import { textIn } from '../../../../core/wording/language.js';
import type { PlotsReply, RunReply, SiteInfo, WindowQuery } from '../../api.js';
import { words as benchWords } from '../bench/wording.js';
import { ApiError, get } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { display, label, useTerms, wording } from '../preferences.js';
import { remarksCard } from '../remarks/index.js';
import { resultTables, setupValue, verdictPanel } from '../result-view.js';
import { amendedNotice, changeCard } from '../review/signing.js';
import type { ViewContext } from '../router.js';
import { card, errorNotice, facts, table, verdictBadge } from '../widgets.js';
import { certificatesCard } from './certificates.js';
import { PLOT_WIDTH } from './charts.js';
import { badge, common, loaded, marksOf, minuteOf, notice, queryOf, runLink, runPath, unbroken } from './parts.js';
import { plotWords, runPlots } from './run-plots.js';
import { verifyCard } from './verify.js';
import type { Span } from './zoom.js';

const words = wording({
  en: {
    test: 'Item and test',
    settings: 'Settings',
    voidBecause: 'This run is void, with all its certificates. Reason: ',
    supersededBy: 'This revision no longer stands. It is superseded by ',
    revisions: 'Revisions',
    headings: ['Revision', 'Verdict', 'Sealed (UTC)', 'By', 'Reason'],
    trends: 'Trends of this test',
  },
  es: {
    test: 'Ítem y ensayo',
    settings: 'Ajustes',
    voidBecause: 'Este ensayo está anulado, con todos sus certificados. Motivo: ',
    supersededBy: 'Esta revisión ya no está vigente. La reemplaza ',
    revisions: 'Revisiones',
    headings: ['Revisión', 'Veredicto', 'Sellada (UTC)', 'Por', 'Motivo'],
    trends: 'Tendencias de este ensayo',
  },
});

const DETAILS = [
  'specimen',
  'part_number',
  'serial_number',
  'item_condition',
  'customer',
  'operator',
  'campaign',
] as const;

function detailsCard({ bench, procedure, started_at, settings, details }: RunReply): HTMLElement {
  const say = { ...benchWords().detail, ...common(), ...words() };
  const given = Object.entries(settings).map(([name, value]) =>
    h('div', null, `${label(name)}: ${setupValue(name, value)}`),
  );
  return card(
    say.test,
    facts([
      [say.bench, textIn(bench.title, display().language)],
      [say.procedure, label(procedure)],
      [say.began, minuteOf(started_at)],
      ...DETAILS.flatMap((name) => (details[name] ? [[say[name], details[name]] as const] : [])),
      ...(given.length > 0 ? [[say.settings, given] as const] : []),
    ]),
    (['departures', 'notes'] as const).map(
      (name) =>
        details[name] !== undefined &&
        h('div', null, h('h3', null, say[name]), h('p', { class: 'prose' }, details[name])),
    ),
  );
}

function revisionsCard({ name: shown, revisions }: RunReply): HTMLElement {
  const rows = revisions.map(({ name, verdict, sealed_at, by, reason }, i) => [
    h(
      'div',
      { class: 'marks' },
      name === shown ? h('strong', null, name) : runLink(name),
      i < revisions.length - 1 && badge('warn', common().superseded),
    ),
    verdict && verdictBadge(verdict),
    unbroken(minuteOf(sealed_at)),
    h('div', { class: 'typed' }, by),
    h('div', { class: 'typed' }, reason),
  ]);
  return card(words().revisions, table(words().headings, rows.toReversed()));
}

/** The view in time is kept in the address, so that a link can point at a few samples. */
function plotsCard(run: RunReply, { params, query, signal }: ViewContext): HTMLElement {
  const fetch = (window: WindowQuery, wanted: AbortSignal) =>
    get<PlotsReply>(`${runPath(run.name)}/plots${queryOf(window)}`, wanted);
  const [from, to] = ['from', 'to'].map((edge) => Number.parseFloat(query.get(edge) ?? ''));
  let address = location.hash;
  const settled = (span: Span | undefined) => {
    // The browser may have moved on, and not yet said so.
    if (location.hash !== address) return;
    const [first, last] = span?.map((time) => Number(time.toFixed(6))) ?? [];
    history.replaceState(null, '', `#/runs/${encodeURIComponent(params[0])}${queryOf({ from: first, to: last })}`);
    address = location.hash;
  };
  const load = async () => {
    const { plots } = await fetch({ width: PLOT_WIDTH }, signal);
    return runPlots(plots, { fetch, settled, opening: from < to ? [from, to] : undefined }, signal);
  };
  return card(plotWords().plots, loaded(signal, load));
}

export async function runView(context: ViewContext): Promise<Child> {
  const {
    params: [asked],
    signal,
  } = context;
  const say = { ...common(), ...words() };
  const back = h('a', { class: 'run-link', href: '#/runs' }, say.allRuns);
  const [site, run] = await Promise.all([
    get<SiteInfo>('/api/site', signal),
    get<RunReply>(runPath(asked), signal).catch((error: unknown) => {
      if (error instanceof ApiError && error.status !== 0) return error;
      throw error;
    }),
  ]);
  // A run too damaged to show is the one that most needs verifying.
  if (run instanceof ApiError) {
    const heading = h('div', { class: 'row spread' }, h('h1', null, `${say.run} ${asked}`), back);
    return h(
      'div',
      { class: 'stack history' },
      heading,
      errorNotice(run),
      run.status !== 404 && verifyCard(asked, signal),
    );
  }

  useTerms(run);
  const withdrawn = run.voided !== null || run.superseded_by !== null;
  const verdict = h('div', { class: 'stack' }, verdictPanel(run, { withdrawn }));
  const checked = (problem: string | undefined) =>
    fill(
      verdict,
      problem !== undefined && notice('bad', h('strong', null, problem)),
      verdictPanel(run, { withdrawn: withdrawn || problem !== undefined }),
    );
  const trends = `#/trends${queryOf({ bench: run.bench.name, procedure: run.procedure })}`;
  return h(
    'div',
    { class: 'stack history' },
    h(
      'div',
      { class: 'row spread' },
      h('div', { class: 'row' }, h('h1', null, `${say.run} ${run.name}`), marksOf({ ...run, simulated: false })),
      h('div', { class: 'row links' }, h('a', { class: 'run-link', href: trends }, say.trends), back),
    ),
    run.voided !== null && notice('bad', say.voidBecause, run.voided),
    run.superseded_by !== null &&
      notice('warn', say.supersededBy, h('a', { href: `#/runs/${run.superseded_by}` }, run.superseded_by), '.'),
    amendedNotice(run),
    verdict,
    h(
      'div',
      { class: 'side-by-side' },
      h('div', { class: 'stack' }, detailsCard(run), changeCard(run, site)),
      h('div', { class: 'stack' }, certificatesCard(run, site, signal), verifyCard(run.name, signal, checked)),
    ),
    plotsCard(run, context),
    resultTables(run),
    remarksCard('runs', run.id, signal),
    revisionsCard(run),
  );
}
