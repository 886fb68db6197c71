import { textIn } from '../../../../core/wording/language.js';
import type { AgentState, AgentsReply, BenchFileReply, SetupInfo } from '../../api/setup.js';
import type { BenchInfo } from '../../api.js';
import { follow } from '../bench/feed.js';
import { benchIn, sourcesView } from '../bench/health.js';
import { get, post } from '../client.js';
import { type Child, fill, h, redrawn, setText } from '../dom.js';
import { display, useTerms } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { card, errorNotice } from '../widgets.js';
import { columnsForm } from './columns.js';
import { editor } from './editor.js';
import { notice } from './parts.js';
import { sourceForm } from './source-form.js';
import { words } from './wording.js';

const LOOK_EVERY_MS = 500;

export async function setupPage({ params: [name], signal }: ViewContext): Promise<Child> {
  const route = `/api/benches/${encodeURIComponent(name)}`;
  const [{ editing, config, ports }, file, first, described] = await Promise.all([
    get<SetupInfo>('/api/setup', signal),
    get<BenchFileReply>(`${route}/file`, signal),
    get<AgentsReply>(`${route}/agents`, signal),
    get<BenchInfo>(route, signal),
  ]);
  const say = words();
  const editable = editing && !file.shipped;
  let bench = described;
  useTerms(bench);
  const [devices, trouble, sources] = [h('div', { class: 'stack' }), h('div'), h('div')];
  let views: ReturnType<typeof agentView>[] = [];
  let drawn: string | undefined;

  const text = editor({
    ...{ bench: name, file, editable, signal },
    async onSaved() {
      bench = await get<BenchInfo>(route, signal);
      useTerms(bench);
      for (const view of views) view.redraw();
    },
  });

  const formFor = (agent?: AgentState) =>
    editing && config && sourceForm(agent, ports, async (request) => show(await post(`${route}/agents`, request)));

  function agentView(agent: AgentState) {
    const [lines, notes, state] = [h('pre', { class: 'setup-lines' }), h('pre', { class: 'setup-lines' }), h('div')];
    const columns = columnsForm(
      () => bench,
      editable,
      async (request) => {
        await post(`${route}/columns`, request);
        await text.follow();
      },
    );
    const messages = h('details', null, h('summary', null, say.messages), notes);
    const showState = redrawn<boolean>(state, (running) => {
      messages.open ||= !running;
      return running
        ? agent.source === 'simulator' && h('p', { class: 'notice simulated' }, say.simulated)
        : notice('bad', say.stopped);
    });
    const element = h(
      'div',
      { class: 'stack' },
      formFor(agent) || h('p', null, h('code', null, agent.source)),
      state,
      agent.source.startsWith('serial:') && [h('h3', null, say.sending), lines, columns.element],
      messages,
    );
    const update = (now: AgentState) => {
      showState(now.running);
      setText(lines, now.lines.join('\n') || say.silent);
      setText(notes, now.notes.join('\n'));
      messages.hidden = now.notes.length === 0;
      columns.update(now);
    };
    return { element, update, redraw: columns.redraw };
  }

  function show({ agents }: AgentsReply): void {
    const shape = JSON.stringify(agents.map(({ source, baud }) => [source, baud]));
    if (shape !== drawn) {
      drawn = shape;
      views = agents.map(agentView);
      fill(
        devices,
        agents.length > 0 ? views.map(({ element }) => element) : [config && h('p', null, say.noAgent), formFor()],
      );
    }
    for (const [i, view] of views.entries()) view.update(agents[i]);
  }

  async function keepLooking(): Promise<void> {
    const showTrouble = redrawn<string | null>(trouble, (message) => message && errorNotice(message));
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
      if (signal.aborted) return;
      try {
        show(await get<AgentsReply>(`${route}/agents`, signal));
        showTrouble(null);
      } catch (error) {
        showTrouble((error as Error).message);
      }
    }
  }

  show(first);
  void keepLooking();
  follow(
    null,
    {
      link: (link) =>
        fill(
          sources,
          Boolean(benchIn(link, name)?.sources.length) && [h('h3', null, say.others), sourcesView(link, name)],
        ),
    },
    signal,
  );
  const limit = !editing ? say.editingOff : file.shipped ? say.shipped : !config && say.noConfig;
  return h(
    'div',
    { class: 'stack' },
    h(
      'div',
      { class: 'row spread' },
      h('h1', null, say.setUpOf(textIn(bench.title, display().language))),
      h('a', { class: 'button primary', href: `#/benches/${name}` }, say.toBench),
    ),
    limit && notice('warn', limit),
    card(say.device, trouble, devices, sources),
    text.element,
  );
}
