import type { CampaignLog, IssuedReport } from '../../api/campaigns.js';
import type { IssueReply, IssueRequest, SiteInfo } from '../../api.js';
import { campaignPath } from '../bench/campaign.js';
import { words as benchWords } from '../bench/wording.js';
import { post, request } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { downloadButton } from '../history/download.js';
import { act, badge, common, minuteOf, notice, outcomePlace, select, valuesOf } from '../history/parts.js';
import { display, documentFormat, documentQuery } from '../preferences.js';
import { card, field, table, verdictWord } from '../widgets.js';
import { campaignWords as words } from './wording.js';

const TONES = { 'in-force': 'good', replaced: 'none', void: 'bad' };

function issuedView(reports: readonly IssuedReport[]): Child {
  const say = words();
  if (reports.length === 0) return h('p', { class: 'muted' }, say.noReport);
  const outdated = reports.filter((one) => one.outdated).map(({ number }) => number);
  const rows = reports.map(({ number, state, outdated, issued_at, by, format }) => [
    number,
    outdated ? badge('warn', say.outdated) : badge(TONES[state], common().states[state].toUpperCase()),
    minuteOf(issued_at),
    by,
    format.toUpperCase(),
  ]);
  return [
    outdated.length > 0 && notice('warn', say.outdatedWhy(outdated.join(', '))),
    table(say.reportColumns, rows),
    h('small', null, say.draftUnless),
  ];
}

/** What a signature answers for. */
const contentOf = ({ reports: _, ...content }: CampaignLog) => JSON.stringify(content);

/** The reports issued so far, the downloads, and the form that issues one. `refresh` reads the campaign again. */
export function reportsCard(name: string, { signatories }: SiteInfo, refresh: () => Promise<CampaignLog>) {
  const say = words();
  const by =
    signatories.length > 0
      ? select('by', [['', say.choose], ...signatories.map((one) => [one, one] as const)])
      : h('input', { name: 'by', maxlength: 200, autocomplete: 'name' });
  by.required = true;
  const reason = h('input', { name: 'reason', maxlength: 2000, autocomplete: 'off' });
  const [issued, warning, reasonField] = [h('div', { class: 'stack' }), h('p'), field(say.reason, reason)];
  const [button, outcome, saved] = [h('button', { class: 'primary' }, say.issue), outcomePlace(), outcomePlace()];
  const form = h('form', { class: 'stack' }, warning, field(say.by, by), reasonField, h('p', null, button), outcome);
  let shown = '';

  async function issue(): Promise<Child> {
    const [seen, given] = [shown, valuesOf(form)];
    // Nobody signs for a stop or a note that came after this page was drawn.
    if (contentOf(await refresh()) !== seen) return notice('warn', say.changed);
    const body: IssueRequest = { by: given.by ?? '', reason: given.reason, ...documentFormat() };
    const { number } = await post<IssueReply>(`${campaignPath(name)}/issue`, body);
    form.reset();
    // It is issued whether or not the list can be read again.
    await refresh().catch(() => {});
    return notice('good', say.issued(number));
  }
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void act(button, outcome, say.issuing, issue);
  });

  const download = (text: string, path: string) =>
    downloadButton(text, saved, () => request(`${campaignPath(name)}/${path}`));
  const element = card(
    say.reports,
    issued,
    h(
      'div',
      { class: 'row' },
      download(benchWords().report, `report?${documentQuery()}`),
      download(benchWords().bundle, 'bundle'),
      download(benchWords().xlsx, 'xlsx'),
    ),
    saved,
    h('details', null, h('summary', null, say.open), form),
  );
  return {
    element,
    show(campaign: CampaignLog): void {
      const { reports, stops, verdict } = campaign;
      shown = contentOf(campaign);
      element.hidden = stops.length === 0 && reports.length === 0;
      fill(issued, issuedView(reports));
      fill(warning, say.warning(verdictWord(verdict), display().units.toUpperCase()));
      reasonField.hidden = !reports.some(({ state }) => state === 'in-force');
      reason.required = reports.some(({ outdated }) => outdated);
    },
  };
}
