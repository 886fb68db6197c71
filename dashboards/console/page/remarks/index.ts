import type { Remark } from '../../../../core/run/remarks.js';
import type { RemarksReply } from '../../api/remarks.js';
import { get, post, request } from '../client.js';
import { type Child, fill, h, redrawn } from '../dom.js';
import { errorNotice } from '../widgets.js';
import { type Draft, remarkForm } from './form.js';
import { words } from './wording.js';

const POLL_MS = 2000;

function remarkView({ entry, at, by, during_run, text, text_lost, photo }: Remark): Child {
  const say = words();
  const src = `/api/photos/${entry}`;
  const lost = ({ target }: Event) => (target as HTMLElement).parentElement?.replaceWith(errorNotice(say.lost));
  const source = [by, `${at.slice(0, 16).replace('T', ' ')} UTC`, during_run && say.during];
  return h(
    'figure',
    { class: photo ? 'photo' : 'words' },
    photo && h('a', { href: src, target: '_blank' }, h('img', { src, alt: say.photo, loading: 'lazy', onerror: lost })),
    h(
      'figcaption',
      null,
      h('p', null, text_lost ? say.lost : text),
      h('small', null, source.filter(Boolean).join(' · ')),
    ),
  );
}

/** The photographs and remarks of a run or a campaign. On a bench it is folded away, and follows the latest run. */
export function remarksCard(kind: 'runs' | 'campaigns' | 'benches', name: string, signal: AbortSignal): HTMLElement {
  const say = words();
  const onBench = kind === 'benches';
  let shown: RemarksReply | undefined;
  let asked = 0;
  const [about, list, problem] = [h('div', { class: 'stack' }), h('div', { class: 'remark-list' }), h('div')];
  const drawList = redrawn(list, (remarks: readonly Remark[]) => remarks.map(remarkView));
  const form = remarkForm(send);

  /** `same` keeps to the run that is shown, though the bench may have gone on to another. */
  function path(what: string, same: boolean, query: Record<string, string> = {}): string {
    const { run, key } = (same && onBench && shown) || {};
    const subject = run ? `runs/${run}` : `${kind}/${encodeURIComponent(name)}`;
    return `/api/${subject}/${what}?${new URLSearchParams({ ...query, ...(key && !run && { key }) })}`;
  }

  function show(reply: RemarksReply): void {
    shown = reply;
    const { run, key, remarks, issued_before } = reply;
    fill(problem);
    fill(
      about,
      onBench && h('strong', null, run ? say.onRun(run) : key ? say.onOpen : say.noRun),
      issued_before.length > 0 && h('p', { class: 'notice warn' }, say.issuedBefore(issued_before.join(', '))),
    );
    drawList(remarks);
  }

  async function send({ text, by, photo }: Draft): Promise<void> {
    const reply: RemarksReply = photo
      ? await (await request(path('photos', true, { caption: text, by }), { method: 'POST', body: photo })).json()
      : await post(path('remarks', true), { text, by });
    asked++;
    show(reply);
  }

  async function load(): Promise<void> {
    const [mine, begun] = [++asked, form.isBegun()];
    try {
      const reply = await get<RemarksReply>(path('remarks', begun), signal);
      if (mine === asked && (begun === form.isBegun() || !shown)) show(reply);
    } catch (error) {
      if (!signal.aborted) fill(problem, errorNotice(error));
    }
  }

  const [title, body] = [h('h2', null, say.title), h('div', { class: 'stack' }, about, problem, list, form.element)];
  if (!onBench) {
    void load();
    return h('section', { class: 'card remarks', 'aria-label': say.title }, title, body);
  }
  const folded = h('details', { class: 'card remarks' }, h('summary', null, title));
  let timer: number | undefined;
  async function follow(): Promise<void> {
    if (!folded.open || signal.aborted) return;
    if (!folded.contains(body)) folded.append(body);
    await load();
    clearTimeout(timer);
    timer = setTimeout(follow, POLL_MS);
  }
  folded.addEventListener('toggle', follow);
  return folded;
}
