import { plannedOrNotedSince } from '../../archive/campaigns.js';
import type { EntryBody } from '../../archive/ledger/entry.js';
import { idOf } from '../../archive/runs/run-index.js';
import type { Chain, Issue } from './chain.js';

export const whenAndWho = ({ at, by }: EntryBody): string => `on ${at.slice(0, 10)} by ${by}`;

const because = (body: EntryBody & { reason?: string }) =>
  `${whenAndWho(body)}${body.reason ? `: ${body.reason}` : ''}`;

/** What the entries after `since` have done to a revision. */
export function runWithdrawals({ bodies }: Chain, name: string, since = 0): string[] {
  return bodies.flatMap((body) => {
    if (body.sequence <= since) return [];
    if (body.action === 'void' && body.run === idOf(name)) return `${body.run} was voided ${because(body)}`;
    if (body.action === 'seal' && body.replaces === name)
      return `${name} was superseded by ${body.run} ${because(body)}`;
    return [];
  });
}

/** Why an issued certificate or report no longer stands. Empty if it does. */
export function certificateWithdrawals(chain: Chain, issue: Issue): string[] {
  const { certificate, runs, sequence } = issue;
  const own = chain.bodies.flatMap((body) => {
    if (body.action === 'void' && body.certificate === certificate) return `${certificate} was voided ${because(body)}`;
    if ((body.action === 'amend' || body.action === 'issue') && body.replaces.includes(certificate)) {
      return `${certificate} was replaced by ${body.certificate} ${because(body)}`;
    }
    return [];
  });
  const after = (from: number) =>
    chain.bodies.flatMap((body) => (body.sequence > from && chain.entries.get(body.sequence)) || []);
  const noted = plannedOrNotedSince({ after }, issue);
  return [
    ...own,
    ...runs.flatMap((name) => runWithdrawals(chain, name, sequence)),
    ...(noted ? [`${certificate} is outdated: the campaign's plan or a note came after it`] : []),
  ];
}
