import { MAX_COMPARED_RUNS } from '../../../../core/history/run-comparison.js';
import type { BenchInfo, RunQuery, RunsReply } from '../../api.js';
import { get } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { label, wording } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { table, verdictBadge, verdictWord } from '../widgets.js';
import { benchChoices, filterForm, filtersIn } from './filters.js';
import { common, english, loaded, marksOf, minuteOf, notice, queryOf, runLink, unbroken } from './parts.js';

const words = wording({
  en: {
    title: 'Runs',
    count: (n: number) => `${n} ${n === 1 ? 'run' : 'runs'}, newest first`,
    none: 'No run has been recorded yet.',
    start: 'Start one at a bench',
    noMatch: 'No run matches these filters. A specimen, operator or campaign is matched by its whole name.',
    more: 'There may be earlier runs: show more',
    choose: (run: string) => `Choose ${run} to overlay`,
    hint: `Tick 2 to ${MAX_COMPARED_RUNS} runs to overlay them. The first is the reference.`,
    overlay: 'Overlay',
    forget: 'Untick all',
    trends: 'Trends of these runs',
    certificate: 'Certificate',
    draft: 'not issued',
    supersedes: 'supersedes',
  },
  es: {
    title: 'Ensayos',
    count: (n: number) => `${n} ${n === 1 ? 'ensayo' : 'ensayos'}, del más reciente al más antiguo`,
    none: 'Aún no se ha registrado ningún ensayo.',
    start: 'Inicie uno en un banco',
    noMatch: 'Ningún ensayo cumple estos filtros. El ítem, el operador y la campaña se buscan por su nombre completo.',
    more: 'Puede haber ensayos anteriores: mostrar más',
    choose: (run: string) => `Elegir ${run} para superponer`,
    hint: `Marque de 2 a ${MAX_COMPARED_RUNS} ensayos para superponerlos. El primero es la referencia.`,
    overlay: 'Superponer',
    forget: 'Desmarcar todos',
    trends: 'Tendencias de estos ensayos',
    certificate: 'Certificado',
    draft: 'sin emitir',
    supersedes: 'reemplaza a',
  },
});

const PAGE_SIZE = 200;

/** In the order ticked. They outlast a change of filters, so that runs from two searches can be overlaid. */
const chosen = new Set<string>();

function chooser() {
  const boxes = new Map<string, HTMLInputElement>();
  const bar = h('div', { class: 'row chosen' });
  const forget = () => {
    chosen.clear();
    update();
    [...boxes.values()][0]?.focus({ preventScroll: true });
  };
  function update(): void {
    for (const [id, box] of boxes) {
      box.checked = chosen.has(id);
      box.disabled = !box.checked && chosen.size >= MAX_COMPARED_RUNS;
    }
    const href = `#/overlay?runs=${[...chosen].join(',')}`;
    fill(
      bar,
      chosen.size >= 2 && h('a', { class: 'button primary', href }, words().overlay),
      chosen.size > 0 && h('strong', null, [...chosen].join(', ')),
      chosen.size < 2 && h('span', { class: 'muted' }, words().hint),
      chosen.size > 0 && h('button', { type: 'button', onclick: forget }, words().forget),
    );
  }
  const boxFor = (id: string) => {
    const onchange = () => {
      if (!chosen.delete(id)) chosen.add(id);
      update();
    };
    const box = h('input', { type: 'checkbox', 'aria-label': words().choose(id), onchange });
    boxes.set(id, box);
    return h('label', { class: 'tick' }, box);
  };
  return { bar, boxFor, update };
}

/** The run's page has the whole of a long text. */
const clipped = (text: string | null): Child => text && h('span', { class: 'typed clipped', title: text }, text);

function certificatesOf({ certificates }: RunsReply['runs'][number]): Child {
  const own = certificates.filter(({ campaign }) => campaign === null);
  if (own.length === 0) return h('small', null, words().draft);
  return own.map(({ number, state }) =>
    h(
      'div',
      null,
      state === 'in-force' ? unbroken(number) : h('small', null, h('s', null, number), ` ${common().states[state]}`),
    ),
  );
}

function listOf({ runs, notes }: RunsReply, filters: RunQuery, benches: readonly BenchInfo[]): Child {
  const say = { ...common(), ...words() };
  // The link below the table says what the note on the limit does.
  const remarks = notes.filter((note) => !note.includes('--limit')).map((note) => notice('warn', english(note)));
  if (runs.length === 0) {
    const filtered = Object.keys(filters).length > 0;
    return [remarks, notice('', filtered ? say.noMatch : [say.none, ' ', h('a', { href: '#/' }, say.start)])];
  }
  const titles = new Map(benchChoices(benches));
  const { bar, boxFor, update } = chooser();
  // The marks stand by the verdict, where a narrow screen still shows them.
  const rows = runs.map((run) => [
    h('div', { class: 'run-cell' }, boxFor(run.id), runLink(run.id)),
    h(
      'div',
      { class: 'marks' },
      run.voided === null ? verdictBadge(run.verdict) : h('s', null, unbroken(verdictWord(run.verdict))),
      marksOf(run),
      run.revision > 1 && h('small', null, `${say.supersedes} ${run.id}.${run.revision - 1}`),
    ),
    [
      minuteOf(run.started_at)
        .split(' ')
        .map((part) => [unbroken(part), ' ']),
      h('small', null, clipped(run.operator)),
    ],
    [titles.get(run.bench) ?? run.bench, h('small', { class: 'below' }, label(run.procedure))],
    [clipped(run.specimen), h('small', null, clipped(run.campaign && `${say.campaign}: ${run.campaign}`))],
    certificatesOf(run),
  ]);
  update();
  const { limit = PAGE_SIZE, ...rest } = filters;
  const more = `#/runs${queryOf({ ...rest, limit: Number(limit) + PAGE_SIZE })}`;
  return [
    remarks,
    h(
      'section',
      { class: 'card runs' },
      h(
        'div',
        { class: 'row spread' },
        h('h2', null, say.count(runs.length)),
        h('a', { class: 'run-link', href: `#/trends${queryOf(rest)}` }, say.trends),
      ),
      table([say.run, say.verdict, say.began, say.bench, say.specimen, say.certificate], rows),
      runs.length >= Number(limit) && h('p', null, h('a', { class: 'button', href: more }, say.more)),
      bar,
    ),
  ];
}

export async function runsView({ query, signal }: ViewContext): Promise<Child> {
  const filters = filtersIn(query);
  const benches = await get<BenchInfo[]>('/api/benches', signal);
  const path = `/api/runs${queryOf({ limit: PAGE_SIZE, ...filters })}`;
  return h(
    'div',
    { class: 'stack history' },
    h('h1', null, words().title),
    filterForm({ page: '#/runs', filters, benches }),
    loaded(signal, async () => listOf(await get(path, signal), filters, benches)),
  );
}
