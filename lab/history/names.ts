import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Campaigns } from '../../archive/campaigns.js';
import type { NamedField } from '../../archive/runs/search.js';
import { quote } from '../../core/errors.js';
import { didYouMean } from '../../core/near-name.js';
import type { Notify } from '../notify.js';
import { someOf, withArchiveIfAny } from './list.js';

/** The values that runs have in a field. */
export const namesOfRuns = (data: string, field: NamedField): string[] =>
  withArchiveIfAny(data, (archive) => archive?.search.names(field) ?? []);

const plannedCampaigns = (data: string): string[] =>
  existsSync(join(data, 'campaigns.db')) ? Campaigns.using(data, (campaigns) => campaigns.names()) : [];

/** Those with a plan, and those that only runs name. */
export const campaignNames = (data: string): string[] => [...plannedCampaigns(data), ...namesOfRuns(data, 'campaign')];

/** A mistyped name would quietly begin a campaign of its own. A new name may be meant, so this refuses nothing. */
export function warnOfNewCampaign(data: string, campaign: string | undefined, notify: Notify): void {
  if (campaign === undefined) return;
  try {
    const planned = plannedCampaigns(data);
    if (planned.includes(campaign)) return;
    const hint = didYouMean(campaign, [...planned, ...namesOfRuns(data, 'campaign')]);
    const named = `warning: campaign ${quote(campaign)}`;
    if (planned.length > 0) notify(`${named} has no plan; those with one are ${someOf(planned)}${hint}`);
    else if (hint) notify(`${named} is new${hint}`);
  } catch {
    // Trouble with the archive must not keep a run from being recorded, and is reported when it is sealed.
  }
}
