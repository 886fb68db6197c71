import type { EntryBody } from '../../archive/ledger/entry.js';
import { History, type Issue, idOf, type Seal } from '../../archive/ledger/history.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { Evidence } from './evidence.js';

type Source = Pick<Evidence, 'chain' | 'read'>;

export const whenAndWho = ({ at, by }: EntryBody): string => `on ${at.slice(0, 10)} by ${by}`;

const because = (body: EntryBody & { reason?: string }) =>
  `${whenAndWho(body)}${body.reason ? `: ${body.reason}` : ''}`;

function campaignInFolder({ read }: Source, { run, manifest_sha256 }: Seal): string | null | undefined {
  const sound = (name: string, hash: string | undefined) => {
    const bytes = read(`runs/${run}/${name}`);
    return bytes && sha256(bytes) === hash ? JSON.parse(bytes.toString()) : undefined;
  };
  const details = sound('details.json', sound('manifest.json', manifest_sha256)?.sha256['details.json']);
  return details && (details.campaign ?? null);
}

const histories = new WeakMap<Source['chain'], History>();

export function historyOf(evidence: Source): History {
  const known = histories.get(evidence.chain);
  if (known) return known;
  const history = new History((seal) => campaignInFolder(evidence, seal));
  for (const body of evidence.chain.bodies) history.add(body);
  histories.set(evidence.chain, history);
  return history;
}

const withdrawal = (name: string, body: EntryBody): string =>
  body.action === 'seal'
    ? `${name} was superseded by ${body.run} ${because(body)}`
    : `${idOf(name)} was voided ${because(body)}`;

/** Why a revision no longer stands. Empty if it does. */
export const runWithdrawals = (evidence: Source, name: string): string[] =>
  historyOf(evidence)
    .withdrawalsOf(name)
    .map((body) => withdrawal(name, body));

function outdating({ certificate, runs }: Issue, body: EntryBody): string {
  const outdated = (why: string) => `${certificate} is outdated: ${why}`;
  if (body.action === 'void') return withdrawal(body.run ?? '', body);
  if (body.action === 'abandon') return outdated(`a run of its campaign was abandoned ${because(body)}`);
  if (body.action !== 'seal') return outdated("the campaign's plan or a note came after it");
  if (body.replaces && runs.map(idOf).includes(idOf(body.run))) return withdrawal(body.replaces, body);
  return outdated(
    `${body.run} came after it, ${whenAndWho(body)}${body.verdict ? `, with the verdict ${body.verdict}` : ''}`,
  );
}

/** Why an issued certificate or report no longer stands. Empty if it does. */
export function certificateWithdrawals(evidence: Source, issue: Issue): string[] {
  const history = historyOf(evidence);
  const { certificate, campaign, runs, sequence } = issue;
  const own = history
    .endsOf(certificate)
    .map(
      (body) =>
        `${certificate} was ${body.action === 'void' ? 'voided' : `replaced by ${body.certificate}`} ${because(body)}`,
    );
  if (campaign === undefined) return [...own, ...runs.flatMap((run) => runWithdrawals(evidence, run))];
  return [
    ...own,
    ...history.leftOutOf(issue).map((name) => `${certificate} leaves out ${name}, which was a run of its campaign`),
    ...new Set(history.changesTo(campaign, sequence).map((body) => outdating(issue, body))),
  ];
}

/** The runs sealed after a campaign's report of which neither the ledger nor a folder at hand says the campaign. */
export function untoldRunsAfter(evidence: Source, { campaign, sequence }: Issue): string[] {
  const history = historyOf(evidence);
  const later = campaign === undefined ? [] : history.bodies.filter((body) => body.sequence > sequence);
  return later.flatMap((body) => (body.action === 'seal' && history.campaignOf(body) === undefined ? body.run : []));
}
