import type { Deed } from '../../../../core/history/campaign.js';
import { formatQuantity } from '../../../../core/wording/display.js';
import { textIn } from '../../../../core/wording/language.js';
import type { CampaignReply, PlanRequest } from '../../api.js';
import { get } from '../client.js';
import { type Child, h } from '../dom.js';
import { display, documentQuery } from '../preferences.js';
import { remarksCard } from '../remarks/index.js';
import type { ViewContext } from '../router.js';
import { card, simulatedBadge, table, verdictBadge, verdictWord } from '../widgets.js';
import { words } from './wording.js';

const apiPath = (name: string) => `/api/campaigns/${encodeURIComponent(name)}`;

export const getCampaign = (name: string, signal: AbortSignal): Promise<CampaignReply> => get(apiPath(name), signal);

export const campaignLink = (name: string): HTMLElement =>
  h('a', { href: `#/campaigns/${encodeURIComponent(name)}` }, name);

export const progressBar = ({ done, planned }: { done: number; planned: number }, counts?: string): HTMLElement =>
  h(
    'label',
    { class: 'progress' },
    h('progress', { value: done, max: planned }),
    h('span', null, words().stopsDone(done, planned, counts === 'runs')),
  );

const blockName = ({ plan }: CampaignReply, block: number | null) =>
  plan && block !== null ? textIn(plan.blocks[block].name, display().language) : '–';

/** Each block of the plan, and what comes next. With `use`, a button takes the next stop's settings. */
export function progressView(campaign: CampaignReply, use?: (plan: Required<PlanRequest>) => void): Child {
  const { plan, blocks, next, next_run } = campaign;
  if (!plan) return h('p', null, words().noPlan);
  return [
    blocks.map((block, i) =>
      h(
        'div',
        { class: 'block' },
        h('div', { class: 'row spread' }, h('h3', null, blockName(campaign, i)), verdictBadge(block.verdict)),
        progressBar(block, campaign.counts),
        h('small', null, words().tally(block.passed, block.failed, block.inconclusive, block.not_counted)),
      ),
    ),
    next &&
      h(
        'div',
        { class: 'row spread' },
        h('strong', null, words().next(next.stop, blockName(campaign, next.block), campaign.counts === 'runs')),
        use && next_run && h('button', { type: 'button', onclick: () => use(next_run) }, words().useNext),
      ),
  ];
}

export async function campaignPage({ params: [name], signal }: ViewContext): Promise<Child> {
  const campaign = await getCampaign(name, signal);
  const { plan, stops, notes, absences } = campaign;
  const say = words();
  const deed = ({ by, at, reason }: Deed) => say.deed(by, at.slice(0, 10), reason);
  const absent = absences.map((one) =>
    h(
      'p',
      null,
      say.absence[one.kind](deed(one), one.run ?? ''),
      one.verdict && [h('br'), `${say.hadBeen} `, verdictWord(one.verdict)],
    ),
  );
  const log = stops.map((stop) => [
    stop.number,
    h('a', { href: `#/runs/${stop.run}` }, stop.run),
    blockName(campaign, stop.block),
    [
      say.standing[stop.standing] + (stop.out_of_order ? `, ${say.outOfOrder}` : ''),
      stop.moved && [h('br'), h('small', null, say.moved(stop.moved.to, deed(stop.moved)))],
    ],
    stop.standing === 'voided' ? '–' : verdictBadge(stop.verdict),
  ]);
  const noted = notes.map(({ at, operator, text, wear }) => {
    const said = [text, ...wear.map((one) => `${one.what}: ${formatQuantity(one, display())}`)].filter(Boolean);
    return h('p', null, h('small', null, `${at.slice(0, 10)} ${operator ?? ''} `), said.join('; '));
  });
  return h(
    'div',
    { class: 'stack narrow' },
    h(
      'div',
      { class: 'row' },
      h('h1', null, `${say.detail.campaign}: ${campaign.name}`),
      verdictBadge(campaign.verdict),
      campaign.simulated && simulatedBadge(),
    ),
    plan && h('p', { class: 'muted' }, textIn(plan.title, display().language), plan.example && ` (${say.example})`),
    h(
      'div',
      { class: 'row' },
      stops.length > 0 && [
        h(
          'a',
          { class: 'button primary', href: `${apiPath(name)}/report?${documentQuery()}`, target: '_blank' },
          say.report,
        ),
        h('a', { class: 'button', href: `${apiPath(name)}/bundle`, download: true }, say.bundle),
        h('a', { class: 'button', href: `${apiPath(name)}/xlsx`, download: true }, say.xlsx),
      ],
      plan && h('a', { class: 'button', href: `#/benches/${plan.bench.name}` }, say.toBench),
    ),
    card(say.progress, progressView(campaign)),
    absent.length > 0 && card(say.absences, absent),
    log.length > 0 && card(campaign.counts === 'runs' ? say.runLog : say.log, table(say.logColumns, log)),
    noted.length > 0 && card(say.detail.notes, noted),
    remarksCard('campaigns', campaign.name, signal),
  );
}
