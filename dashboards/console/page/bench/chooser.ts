import { textIn } from '../../../../core/wording/language.js';
import { termLabel } from '../../../../core/wording/terms.js';
import type { BenchInfo, CampaignSummary, SiteInfo } from '../../api.js';
import { newCampaignLink } from '../campaign/picker.js';
import { get } from '../client.js';
import { type Child, h, redrawn } from '../dom.js';
import { display } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { words as setupWords } from '../setup/wording.js';
import { card, simulatedBadge, table, verdictBadge } from '../widgets.js';
import { campaignLink, progressBar } from './campaign.js';
import { follow, type Link } from './feed.js';
import { alertsOf, alertsView, benchIn, dataState, stateBadge } from './health.js';
import { phaseOf } from './run-bar.js';
import { words } from './wording.js';

/** Whether a bench's data is live and whether it is simulated, and with `withRun` what its run is doing. */
export function benchBadges({ name, simulated }: BenchInfo, withRun: boolean) {
  const element = h('div', { class: 'row' });
  const summary = (link: Link) => ({
    data: dataState(link, name),
    phase: withRun ? phaseOf(benchIn(link, name)) : 'idle',
    simulated: simulated || benchIn(link, name)?.simulated,
  });
  const draw = redrawn<ReturnType<typeof summary>>(element, ({ data, phase, simulated }) => [
    stateBadge(data),
    simulated && simulatedBadge(),
    phase !== 'idle' && phase !== 'unknown' && h('span', { class: 'badge running' }, words().runState[phase]),
  ]);
  return { element, update: (link: Link) => draw(summary(link)) };
}

export async function chooserPage({ signal }: ViewContext): Promise<Child> {
  const [{ demo }, all, campaigns] = await Promise.all([
    get<SiteInfo>('/api/site', signal),
    get<BenchInfo[]>('/api/benches', signal),
    get<CampaignSummary[]>('/api/campaigns', signal),
  ]);
  const { language } = display();
  const benches = all.filter(({ recorded }) => recorded);
  const badges = benches.map((bench) => benchBadges(bench, true));
  const alerts = h('div', { class: 'alarms', role: 'alert' });
  const showAlerts = redrawn(alerts, alertsView);
  const link = (link: Link) => {
    showAlerts(alertsOf(link));
    for (const { update } of badges) update(link);
  };
  follow(null, { link }, signal);

  const tiles = benches.map(({ name, title, procedures, terms }, i) =>
    h(
      'a',
      { class: 'card tile', href: `#/benches/${name}` },
      h('h2', null, textIn(title, language)),
      h(
        'p',
        { class: 'muted' },
        name,
        h('br'),
        procedures.map(({ name }) => termLabel(name, language, terms)).join(' · '),
      ),
      badges[i].element,
    ),
  );
  const withSetup = (tile: HTMLElement, i: number) =>
    h(
      'div',
      { class: 'setup-tile' },
      tile,
      h('a', { class: 'button', href: `#/benches/${benches[i].name}/setup` }, setupWords().setUp),
    );
  const rows = campaigns.map(({ name, title, done, planned, verdict, simulated, counts }) => [
    [campaignLink(name), h('br'), title && h('small', null, textIn(title, language))],
    planned > 0 ? progressBar({ done, planned }, counts) : '–',
    h('div', { class: 'row' }, verdictBadge(verdict), simulated && simulatedBadge()),
  ]);
  const say = words();
  return h(
    'div',
    { class: 'stack' },
    h(
      'div',
      { class: 'row spread' },
      h('h1', null, say.benches),
      !demo && h('a', { class: 'button', href: '#/benches' }, setupWords().newBench),
    ),
    alerts,
    benches.length === 0 && h('p', { class: 'notice' }, say.noBenches),
    demo && h('p', { class: 'notice simulated' }, say.demo),
    h('div', { class: 'tiles' }, demo ? tiles : tiles.map(withSetup)),
    rows.length > 0 && card(say.campaigns, table([say.detail.campaign, say.progress, say.logColumns[4]], rows)),
    h('p', null, newCampaignLink()),
  );
}
