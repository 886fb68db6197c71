import type { CampaignSummary } from '../../api.js';
import { select } from '../bench/settings.js';
import { words } from '../bench/wording.js';
import { type Child, h } from '../dom.js';
import { field } from '../widgets.js';
import { campaignWords } from './wording.js';

/** No campaign has this name, since none begins with a space. */
const UNPLANNED = ' new';

export const newCampaignLink = (): HTMLElement =>
  h('a', { class: 'button', href: '#/campaigns' }, campaignWords().begin);

/** A list of the bench's campaigns. A name can be typed only after asking for one with no plan, so no slip starts one. */
export function campaignPicker(
  campaigns: readonly CampaignSummary[],
  bench: string,
  chosen: string,
  changed: (name: string) => void,
): Child {
  const say = campaignWords();
  const names = campaigns
    .filter((one) => one.bench === null || one.bench === bench || one.name === chosen)
    .map(({ name }) => name)
    .reverse();
  const isNew = chosen !== '' && !names.includes(chosen);
  const list = select(
    [['', say.none], ...names.map((name) => [name, name] as const), [UNPLANNED, say.unplanned]],
    isNew ? UNPLANNED : chosen,
  );
  const typed = h('input', { maxlength: 200, autocomplete: 'off', value: isNew && chosen });
  const unplanned = h(
    'div',
    { class: 'unplanned', hidden: !isNew },
    field(say.unplannedName, typed),
    h('small', null, say.unplannedWarning, ' ', h('a', { href: '#/campaigns' }, say.begin)),
  );
  const oninput = () => {
    unplanned.hidden = list.value !== UNPLANNED;
    changed(unplanned.hidden ? list.value : typed.value.trim());
  };
  for (const control of [list, typed]) control.addEventListener('input', oninput);
  return [field(words().detail.campaign, list), unplanned];
}
