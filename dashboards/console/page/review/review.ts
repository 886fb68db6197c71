import type { ChannelsReply } from '../../api/review.js';
import type { BenchInfo, CampaignSummary, RunReply, SiteInfo } from '../../api.js';
import { get } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { PLOT_WIDTH } from '../history/charts.js';
import { marksOf, notice, runPath } from '../history/parts.js';
import { useTerms } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { channelsCard } from './channels.js';
import { Cursors, cursorsCard } from './cursors.js';
import { detailFields } from './details.js';
import { Draft, previewOf } from './draft.js';
import { eventsCard } from './events.js';
import { marksCard } from './marks.js';
import { outcomeBar, resultCard } from './outcome.js';
import { saveCard } from './signing.js';
import { words } from './wording.js';

function recordingCards(draft: Draft, channels: ChannelsReply, signal: AbortSignal): Child {
  const { from_s, to_s } = channels;
  const at = (share: number) => Number((from_s + share * (to_s - from_s)).toFixed(3));
  const cursors = new Cursors({ a: at(1 / 3), b: at(2 / 3) });
  return [
    channelsCard(draft, channels, cursors, signal),
    cursorsCard(draft.run.name, channels, cursors, signal),
    marksCard(draft, channels, cursors),
  ];
}

export async function reviewView({ params: [asked], signal }: ViewContext): Promise<Child> {
  const say = words();
  // All else is asked by this revision's name, so that a later one cannot slip in.
  const run = await get<RunReply>(runPath(asked), signal);
  const [site, benches, campaigns, preview, channels] = await Promise.all([
    get<SiteInfo>('/api/site', signal),
    get<BenchInfo[]>('/api/benches', signal),
    get<CampaignSummary[]>('/api/campaigns', signal),
    previewOf(run.name, {}, signal),
    run.input === 'recording'
      ? get<ChannelsReply>(`${runPath(run.name)}/channels?width=${PLOT_WIDTH}`, signal)
      : undefined,
  ]);
  useTerms(run);
  const draft = new Draft(run, preview, channels?.markable ?? [], signal);
  const bench = benches.find(({ name }) => name === run.bench.name);
  const [fields, saving] = [h('div', null, detailFields(draft, bench, campaigns)), saveCard(draft, site)];
  const discard = () => {
    void draft.replace({});
    fill(fields, detailFields(draft, bench, campaigns));
  };
  return h(
    'div',
    { class: 'stack history review' },
    h(
      'div',
      { class: 'row spread' },
      h('div', { class: 'row' }, h('h1', null, say.title(run.name)), marksOf(run)),
      h('a', { class: 'run-link', href: `#/runs/${run.name}` }, say.back),
    ),
    !draft.editable && notice('warn', say.readOnly),
    draft.editable && h('details', { class: 'card', open: !channels }, h('summary', null, say.details), fields),
    channels && channels.curves.length > 0 && recordingCards(draft, channels, signal),
    eventsCard(draft),
    resultCard(draft),
    draft.editable && [
      saving,
      outcomeBar(draft, [
        h('button', { type: 'button', onclick: discard }, say.discard),
        h('button', { type: 'button', onclick: () => saving.querySelector('input')?.focus() }, say.toSave),
      ]),
    ],
  );
}
