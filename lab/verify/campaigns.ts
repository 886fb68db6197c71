import type { CampaignRecords } from '../../archive/campaigns.js';
import type { EntryBody, Noting } from '../../archive/ledger/entry.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { quote } from '../../core/errors.js';
import type { Audit } from './audit.js';
import type { Chain } from './chain.js';

export const notingsIn = ({ bodies }: Chain): (EntryBody & Noting)[] =>
  bodies.flatMap((body) => (body.action === 'plan' || body.action === 'note' ? body : []));

/** The stored plans and notes are those that the ledger has, no more and no fewer. `only` names one campaign. */
export function checkCampaigns(audit: Audit, chain: Chain, { plans, notes }: CampaignRecords, only?: string): void {
  const entered = notingsIn(chain);
  const names = only === undefined ? new Set([...entered, ...plans, ...notes].map(({ campaign }) => campaign)) : [only];
  for (const name of names) {
    const ofIt = <T extends { campaign: string }>(all: readonly T[]) => all.filter(({ campaign }) => campaign === name);
    const problem = (message: string) => audit.problem('campaign', `campaign ${quote(name)}`, message);

    const [plan] = ofIt(plans);
    const planned = ofIt(entered).find(({ action }) => action === 'plan');
    if (plan && !planned) problem('its plan is not in the ledger');
    else if (planned && !plan) problem(`the plan of ledger entry ${planned.sequence} is missing`);
    else if (plan && planned) {
      const same =
        sha256(plan.text) === planned.sha256 &&
        sha256(plan.plan) === planned.parsed_sha256 &&
        plan.stored_at === planned.at;
      if (!same) problem(`its plan has changed since ledger entry ${planned.sequence}`);
    }

    const stored = ofIt(notes).map(({ note }) => sha256(note));
    const noted = ofIt(entered).filter(({ action }) => action === 'note');
    const hashes = noted.map((entry) => entry.sha256);
    const lost = noted.filter((entry) => !stored.includes(entry.sha256));
    const unknown = stored.flatMap((hash, i) => (hashes.includes(hash) ? [] : i + 1));
    for (const { sequence } of lost) problem(`the note of ledger entry ${sequence} is missing or has changed`);
    for (const number of unknown) problem(`note ${number}, as it now reads, is not in the ledger`);
    if (lost.length + unknown.length === 0 && stored.join() !== hashes.join())
      problem('its notes have been reordered or repeated');
  }
}
