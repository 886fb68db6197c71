import type { PreviewReply } from '../../api/review.js';
import { words as benchWords } from '../bench/wording.js';
import { type Child, fill, h } from '../dom.js';
import { common, notice } from '../history/parts.js';
import { label } from '../preferences.js';
import { resultTables, verdictPanel } from '../result-view.js';
import { card, errorNotice, table, verdictBadge } from '../widgets.js';
import type { Draft } from './draft.js';
import { words } from './wording.js';

/** The verdict and the marks are shown in places of their own. */
function changesTable({ changes }: PreviewReply): Child {
  const say = words();
  const names = new Map(Object.entries({ ...benchWords().detail, procedure: common().procedure }));
  const rows = changes
    .filter(({ what }) => what !== 'verdict' && what !== 'marks')
    .map(({ what, label: own, from, to }) => [
      own ?? names.get(what) ?? label(what),
      ...[from, to].map((text) => h('div', { class: 'typed' }, text ?? '–')),
    ]);
  return rows.length > 0 && [table(say.changeHeadings, rows), h('p', null, h('small', null, say.changeNote))];
}

/** What the draft would change. While it has no result of its own, no verdict is shown. */
export function resultCard(draft: Draft): HTMLElement {
  const say = words();
  const [summary, tables] = [h('div', { class: 'stack' }), h('div')];
  const all = h('details', null, h('summary', null, say.allTables), tables);
  draft.watch(() => {
    const { state, preview, run } = draft;
    all.hidden = state === 'refused';
    summary.ariaBusy = tables.ariaBusy = String(state === 'working');
    if (state === 'refused') fill(summary, notice('bad', say.refused));
    if (state !== 'ready') return;
    fill(
      summary,
      preview.changed && notice('warn', h('strong', null, say.preview)),
      preview.result.method !== run.method && notice('warn', say.otherMethod),
      verdictPanel(preview.result, { withdrawn: !draft.editable }),
      changesTable(preview),
    );
    fill(tables, resultTables(preview.result));
  });
  return card(say.result, summary, all);
}

/** Stays in view under the plots, so that a drag's effect is seen without scrolling. */
export function outcomeBar(draft: Draft, actions: Child): HTMLElement {
  const say = words();
  const [status, buttons] = [h('div', { class: 'row', role: 'status' }), h('div', { class: 'row' }, actions)];
  draft.watch(() => {
    const { state, preview, run, problem } = draft;
    const shown: Record<Draft['state'], () => Child> = {
      working: () => say.working,
      refused: () => errorNotice(problem),
      ready: () => (preview.changed ? [`→ ${say.preview}:`, verdictBadge(preview.result.verdict)] : say.unchanged),
    };
    fill(status, h('span', null, `${say.sealed}:`), verdictBadge(run.verdict), shown[state]());
    buttons.hidden = state === 'ready' && !preview.changed;
  });
  return h('div', { class: 'outcome-bar row spread' }, status, buttons);
}
