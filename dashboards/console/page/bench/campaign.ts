import type { Progress } from '../../../../core/history/campaign.js';
import { textIn } from '../../../../core/wording/language.js';
import type { CampaignReply, PlanRequest } from '../../api.js';
import { get } from '../client.js';
import { type Child, h } from '../dom.js';
import { display } from '../preferences.js';
import { verdictBadge } from '../widgets.js';
import { words } from './wording.js';

export const campaignPath = (name: string): string => `/api/campaigns/${encodeURIComponent(name)}`;

export const campaignHref = (name: string): string => `#/campaigns/${encodeURIComponent(name)}`;

export const getCampaign = (name: string, signal: AbortSignal): Promise<CampaignReply> =>
  get(campaignPath(name), signal);

export const campaignLink = (name: string): HTMLElement => h('a', { href: campaignHref(name) }, name);

export const progressBar = ({ done, planned }: { done: number; planned: number }, counts?: string): HTMLElement =>
  h(
    'label',
    { class: 'progress' },
    h('progress', { value: done, max: planned }),
    h('span', null, words().stopsDone(done, planned, counts === 'runs')),
  );

export const blockName = ({ plan }: Progress, block: number | null): string =>
  plan && block !== null ? textIn(plan.blocks[block].name, display().language) : '–';

/** Each block of the plan, and what comes next. With `use`, a button takes the next stop's settings. */
export function progressView(
  campaign: Progress & Partial<CampaignReply>,
  use?: (plan: Required<PlanRequest>) => void,
): Child {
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
