import { textIn } from '../../../../core/wording/language.js';
import type { BenchInfo, CampaignSummary, Finished } from '../../api.js';
import { get } from '../client.js';
import { type Child, fill, h, redrawn } from '../dom.js';
import { display, useTerms } from '../preferences.js';
import { remarksCard } from '../remarks/index.js';
import type { ViewContext } from '../router.js';
import { sensorsLink } from '../sensors/sensors-page.js';
import { card, errorNotice, verdictBadge } from '../widgets.js';
import { campaignLink, getCampaign, progressView } from './campaign.js';
import { benchBadges } from './chooser.js';
import { follow, type Link } from './feed.js';
import { alertsOf, alertsView, benchIn, sourcesView } from './health.js';
import { liveView } from './live.js';
import { outcomeView } from './outcome.js';
import { planView } from './plan.js';
import { runBar } from './run-bar.js';
import { runForm } from './run-form.js';
import { words } from './wording.js';

const TYPING_PAUSE_MS = 400;

export async function benchPage({ params: [name], signal }: ViewContext): Promise<Child> {
  const getBench = () => get<BenchInfo>(`/api/benches/${encodeURIComponent(name)}`, signal);
  const [bench, campaigns] = await Promise.all([getBench(), get<CampaignSummary[]>('/api/campaigns', signal)]);
  useTerms(bench);
  let typing: number | undefined;
  const form = runForm(bench, campaigns, () => {
    clearTimeout(typing);
    typing = setTimeout(showPlans, TYPING_PAUSE_MS);
  });
  const badges = benchBadges(bench, false);
  const live = liveView(bench, signal);
  const plan = planView(bench, signal, live.limit);
  const outcome = outcomeView(bench.name, signal);
  const bar = runBar(bench, form.request, finished);
  const [alerts, sources, progress] = [
    h('div', { class: 'alarms', role: 'alert' }),
    h('div'),
    h('div', { class: 'campaign' }),
  ];
  const showAlerts = redrawn(alerts, alertsView);
  let campaignShown: string | undefined;
  /** Whether runs were unfinished at the last status; undefined when there was none. */
  let pending: boolean | undefined;
  /** The run that has just finished. Its event may come before or after the status that no longer lists it. */
  let latest: string | undefined;
  let lastFailed: string | undefined;
  let fileShown: string | null | undefined;

  /** Other limits need only a new plan. Other channels or procedures need a new page. */
  async function showEdit(): Promise<void> {
    showPlans();
    const edited = await getBench().catch(() => bench);
    if (JSON.stringify(edited) !== JSON.stringify(bench)) location.reload();
  }

  async function showCampaign(): Promise<void> {
    const { campaign: name } = form.request();
    if (name === campaignShown) return;
    campaignShown = name;
    if (!campaigns.some((one) => one.name === name) || !name) return fill(progress);
    const view = await getCampaign(name, signal).then((campaign) => {
      const heading = h('div', { class: 'row spread' }, campaignLink(name), verdictBadge(campaign.verdict));
      const here = campaign.plan?.bench.name === bench.name;
      if (here) form.follow(campaign);
      return card(words().detail.campaign, heading, progressView(campaign, here ? form.use : undefined));
    }, errorNotice);
    if (name === campaignShown) fill(progress, view);
  }

  function showPlans(): void {
    void plan.show(form.request());
    void showCampaign();
  }

  function refresh(): void {
    void outcome.show(latest);
    campaignShown = undefined;
    showPlans();
  }

  function finished(run: Finished): void {
    if (run.bench !== bench.name || run.id === latest) return;
    latest = run.id;
    if (pending === false) refresh();
  }

  function link(link: Link): void {
    const state = benchIn(link, bench.name);
    const open = state?.runs.find((run) => run.state === 'open');
    showAlerts(alertsOf(link, bench.name));
    if (state && fileShown !== undefined && fileShown !== state.bench_file.sha256) void showEdit();
    if (state) fileShown = state.bench_file.sha256;
    for (const part of [badges, live, bar]) part.update(link);
    fill(sources, sourcesView(link, bench.name));
    if (state) form.fix(open?.details ?? state.trigger?.armed ?? null);
    const now = state?.runs.some((run) => run.state !== 'failed');
    // Runs may come and go while the page is not listening.
    if (!state || (now && !pending)) latest = undefined;
    // A run can open and fail between two statuses.
    const failed = state?.runs.find((run) => run.state === 'failed')?.key;
    const justFailed = pending === false && failed !== undefined && failed !== lastFailed;
    lastFailed = failed;
    if (now || justFailed || link === 'lost') outcome.clear();
    else if (state && pending !== false && (latest || state.runs.length === 0)) refresh();
    pending = now;
  }

  follow(bench.name, { link, samples: live.add, run: finished }, signal);
  showPlans();
  signal.addEventListener('abort', () => clearTimeout(typing));
  return h(
    'div',
    { class: 'bench' },
    h(
      'div',
      { class: 'row title' },
      h('h1', null, textIn(bench.title, display().language)),
      badges.element,
      sensorsLink(bench.name),
    ),
    alerts,
    live.readouts,
    h('div', { class: 'side stack' }, form.element, plan.problem),
    h('div', { class: 'watch stack' }, bar.element, outcome.element, live.plots),
    progress,
    h('div', { class: 'below stack' }, plan.element, card(words().sources, sources)),
    remarksCard('benches', bench.name, signal),
    outcome.announcement,
  );
}
