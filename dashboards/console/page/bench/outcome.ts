import { termLabel } from '../../../../core/wording/terms.js';
import type { RunReply, RunsReply } from '../../api.js';
import { get } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { display, documentQuery } from '../preferences.js';
import { verdictPanel } from '../result-view.js';
import { errorNotice, verdictWord } from '../widgets.js';
import { words } from './wording.js';

function outcomeOf(run: RunReply): Child {
  const { language } = display();
  const when = new Date(run.started_at ?? run.sealed_at).toLocaleString(language, {
    dateStyle: 'medium',
    timeStyle: 'medium',
    hourCycle: 'h23',
  });
  const about = [termLabel(run.procedure, language, run.terms), run.specimen, when].filter(Boolean).join(' · ');
  const certificate = `/api/runs/${run.id}/certificate?${documentQuery()}`;
  return [
    h(
      'div',
      { class: 'row' },
      h('div', { class: 'about' }, h('h2', null, `${words().latest}: ${run.id}`), h('p', { class: 'muted' }, about)),
      h('a', { class: 'button primary', href: certificate, target: '_blank' }, words().certificate),
      h('a', { class: 'button', href: `#/runs/${run.id}` }, words().details),
    ),
    run.voided !== null && h('p', { class: 'notice bad' }, words().voided(run.voided)),
    verdictPanel(run, { withdrawn: run.voided !== null }),
  ];
}

/** The bench's latest verdict. It goes when another run opens, so that an earlier pass is never taken for this one's. */
export function outcomeView(bench: string, signal: AbortSignal) {
  const element = h('section', { class: 'outcome stack', 'aria-label': words().latest });
  const announcement = h('p', { class: 'unseen', role: 'status' });
  let turn = 0;

  /** With no id, the latest that the archive has. */
  async function show(id?: string): Promise<void> {
    const mine = ++turn;
    try {
      const name = id ?? (await get<RunsReply>(`/api/runs?bench=${bench}&limit=1`, signal)).runs[0]?.id;
      const run = name === undefined ? undefined : await get<RunReply>(`/api/runs/${name}`, signal);
      if (mine !== turn || !run) return;
      fill(element, outcomeOf(run));
      if (id === undefined) return;
      fill(announcement, `${run.id}: ${verdictWord(run.verdict)}`);
      // Not from under the hands of someone who is typing the next run's details.
      if (document.activeElement?.matches('input, textarea, select')) return;
      element.querySelector('.verdict-word')?.scrollIntoView({ block: 'nearest' });
    } catch (error) {
      if (mine === turn) fill(element, errorNotice(error));
    }
  }

  function clear(): void {
    turn++;
    fill(element);
  }
  return { element, announcement, show, clear };
}
