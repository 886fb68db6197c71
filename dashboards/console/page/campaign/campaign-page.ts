import { textIn } from '../../../../core/wording/language.js';
import type { CampaignLog } from '../../api/campaigns.js';
import type { SiteInfo } from '../../api.js';
import { campaignPath, progressView } from '../bench/campaign.js';
import { chooseCampaign } from '../bench/run-form.js';
import { words } from '../bench/wording.js';
import { get } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { display, useTerms } from '../preferences.js';
import { remarksCard } from '../remarks/index.js';
import type { ViewContext } from '../router.js';
import { card, simulatedBadge, verdictBadge } from '../widgets.js';
import { absencesCard, logCard } from './log.js';
import { notesCard } from './notes.js';
import { reportsCard } from './reports.js';

function standingOf(campaign: CampaignLog): Child {
  const [say, { name, plan }] = [words(), campaign];
  return [
    plan &&
      h(
        'div',
        { class: 'row spread' },
        h('p', { class: 'muted' }, textIn(plan.title, display().language), plan.example && ` (${say.example})`),
        h(
          'a',
          {
            class: 'button',
            href: `#/benches/${plan.bench.name}`,
            onclick: () => chooseCampaign(plan.bench.name, name),
          },
          say.toBench,
        ),
      ),
    card(say.progress, progressView(campaign)),
    absencesCard(campaign),
    logCard(campaign),
  ];
}

export async function campaignPage({ params: [name], signal }: ViewContext): Promise<Child> {
  const read = () => get<CampaignLog>(`${campaignPath(name)}/log`, signal);
  const [first, site] = await Promise.all([read(), get<SiteInfo>('/api/site', signal)]);
  const refresh = async () => show(await read());
  const [badges, standing] = [h('div', { class: 'row' }), h('div', { class: 'stack' })];
  const [notes, reports] = [notesCard(name, refresh), reportsCard(name, site, refresh)];

  function show(campaign: CampaignLog): CampaignLog {
    useTerms(campaign);
    fill(badges, verdictBadge(campaign.verdict), campaign.simulated && simulatedBadge());
    fill(standing, standingOf(campaign));
    notes.show(campaign);
    reports.show(campaign);
    return campaign;
  }

  show(first);
  return h(
    'div',
    { class: 'stack campaign-page' },
    h('div', { class: 'row' }, h('h1', null, `${words().detail.campaign}: ${name}`), badges),
    standing,
    notes.element,
    reports.element,
    remarksCard('campaigns', name, signal),
  );
}
