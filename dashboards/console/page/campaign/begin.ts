import type { TestPlan } from '../../../../core/history/test-plan.js';
import { textIn } from '../../../../core/wording/language.js';
import type { BeginRequest, PlanCheck, PlanText, ShippedPlan } from '../../api/campaigns.js';
import type { BenchInfo, CampaignSummary } from '../../api.js';
import { campaignHref, campaignPath } from '../bench/campaign.js';
import { limitRow } from '../bench/plan.js';
import { get, inOwnLanguage, post } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { act, notice, outcomePlace, select } from '../history/parts.js';
import { display, recall, remember, useTerms } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { card, errorNotice, field, table } from '../widgets.js';
import { lineEditor } from './editor.js';
import { outlineFor } from './outline.js';
import { campaignWords as words } from './wording.js';

const TYPING_PAUSE_MS = 500;
const DRAFT = 'new-campaign';

function summaryOf(plan: TestPlan, recorded: readonly BenchInfo[]): Child {
  const [say, { language }] = [words(), display()];
  useTerms(...plan.blocks);
  const rows = plan.blocks.map(({ name, stops, may_fail, limits }) => [
    textIn(name, language),
    stops,
    may_fail,
    limits.map((limit) => h('div', null, limitRow(limit).join(' '))),
  ]);
  return [
    notice('good', say.sound),
    plan.example && notice('warn', say.isExample),
    !recorded.some(({ name }) => name === plan.bench.name) && notice('warn', say.notRecorded(plan.bench.name)),
    h('h3', null, textIn(plan.title, language)),
    table(say.blockColumns, rows),
  ];
}

/** Choosing or writing a plan, and starting a campaign with it. The browser keeps what is typed until then. */
export async function beginPage({ signal }: ViewContext): Promise<Child> {
  const [shipped, campaigns, benches] = await Promise.all([
    get<ShippedPlan[]>('/api/plans', signal),
    get<CampaignSummary[]>('/api/campaigns', signal),
    get<BenchInfo[]>('/api/benches', signal),
  ]);
  const [say, { language }] = [words(), display()];
  const recorded = benches.filter((bench) => bench.recorded);
  const origins: (readonly [label: string, text: () => Promise<string>])[] = [
    ...recorded.map((bench) => [`${say.blank}: ${bench.name}`, async () => outlineFor(bench)] as const),
    ...shipped.map(({ title, text }) => [say.shipped(textIn(title, language)), async () => text] as const),
    ...campaigns.toReversed().flatMap(({ name, title }) => {
      const text = async () => (await get<PlanText>(`${campaignPath(name)}/plan`, signal)).text;
      return title === null ? [] : [[say.earlier(name, textIn(title, language)), text] as const];
    }),
  ];

  const saved = recall<BeginRequest>(DRAFT);
  const name = h('input', { required: true, maxlength: 200, autocomplete: 'off', value: saved?.name });
  const origin = select('origin', [['', say.choose], ...origins.map(([label], i) => [String(i), label] as const)]);
  const [adopts, checked, outcome] = [h('div'), outcomePlace(), outcomePlace()];
  const request = (): BeginRequest => ({ name: name.value.trim(), text: editor.text() });
  let typing: number | undefined;
  /** The text as it was chosen, which can be replaced without asking. */
  let untouched = '';

  const editor = lineEditor(say.planText, () => {
    remember(DRAFT, request());
    clearTimeout(typing);
    fill(outcome);
    fill(checked, editor.text().trim() !== '' && h('p', { class: 'muted' }, say.checking));
    if (editor.text().trim() !== '') typing = setTimeout(check, TYPING_PAUSE_MS);
  });

  const problemView = ({ line, message }: PlanCheck['problems'][number]) =>
    h(
      'li',
      null,
      line !== null && h('button', { type: 'button', onclick: () => editor.goTo(line) }, say.line(line)),
      h('span', null, inOwnLanguage(message)),
    );

  /** Whether the plan is sound. What was found in an earlier text is never shown beside a newer one. */
  async function check(): Promise<boolean> {
    const text = editor.text();
    const show = (view: Child) => text === editor.text() && !signal.aborted && fill(checked, view);
    try {
      const { plan, problems } = await post<PlanCheck>('/api/plans/check', { text }, signal);
      const list = h('ul', { class: 'problems' }, problems.map(problemView));
      show(plan ? summaryOf(plan, recorded) : [notice('bad', say.faulty), list]);
      return plan !== null;
    } catch (error) {
      show(errorNotice(error));
      return false;
    }
  }

  function named(): void {
    const known = campaigns.find((one) => one.name === request().name);
    fill(adopts, known?.title === null && notice('warn', say.adopts));
    remember(DRAFT, request());
  }

  async function choose(): Promise<void> {
    const chosen = origin.value;
    if (chosen === '') return;
    if (editor.text().trim() !== '' && editor.text() !== untouched && !confirm(say.discard)) {
      origin.value = '';
      return;
    }
    const text = await origins[Number(chosen)][1]();
    if (chosen !== origin.value) return;
    editor.set(text);
    untouched = editor.text();
  }

  async function begin(): Promise<Child> {
    const body = request();
    if (!(await check())) return notice('bad', say.faulty);
    await post('/api/campaigns', body);
    remember(DRAFT, null);
    if (!signal.aborted) location.hash = campaignHref(body.name);
    return null;
  }

  const start = h('button', { type: 'button', class: 'primary' }, say.start);
  start.addEventListener('click', () => name.reportValidity() && void act(start, outcome, say.starting, begin));
  name.addEventListener('input', named);
  origin.addEventListener('change', () => choose().catch((error: unknown) => fill(checked, errorNotice(error))));
  signal.addEventListener('abort', () => clearTimeout(typing));
  editor.set(saved?.text ?? '');
  named();
  return h(
    'div',
    { class: 'stack narrow campaign-page' },
    h('h1', null, say.begin),
    card(
      say.plan,
      h('div', { class: 'pair' }, field(say.name, name), field(say.from, origin)),
      editor.element,
      checked,
    ),
    adopts,
    h('div', { class: 'row' }, start, h('span', { class: 'muted' }, say.forGood)),
    outcome,
  );
}
