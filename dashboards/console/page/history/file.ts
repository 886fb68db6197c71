import { formatNumber } from '../../../../core/wording/display.js';
import type { AnalyseQuery, AnalyseReply, BenchInfo, SiteInfo, WindowQuery } from '../../api.js';
import { get, request } from '../client.js';
import { type Child, fill, h, setText } from '../dom.js';
import { display, documentFormat, useTerms } from '../preferences.js';
import { resultTables, verdictPanel } from '../result-view.js';
import type { ViewContext } from '../router.js';
import { card, errorNotice } from '../widgets.js';
import { PLOT_WIDTH } from './charts.js';
import { downloadButton } from './download.js';
import { fileFields, queryFrom, type Values } from './file-fields.js';
import { fileWords as words } from './file-wording.js';
import { notice, outcomePlace, queryOf, valuesOf } from './parts.js';
import { plotWords, runPlots } from './run-plots.js';

interface Analysis {
  readonly file: File;
  readonly query: AnalyseQuery;
  readonly reply: AnalyseReply;
}

/** Kept while the tab is open, so that another language or a look at a run doesn't lose the work. */
const kept: { file?: File; values: Values; analysis?: Analysis } = { values: {} };

function sizeText(bytes: number): string {
  const [size, unit] = bytes < 2 ** 20 ? [Math.ceil(bytes / 2 ** 10), 'KiB'] : [bytes / 2 ** 20, 'MiB'];
  return `${formatNumber(size, Number.isInteger(size) ? 0 : 1, display().language)} ${unit}`;
}

/** The server stores nothing, so the file goes again for a closer view and for the PDF. */
async function send(file: File, query: AnalyseQuery, signal?: AbortSignal): Promise<Response> {
  // A browser refuses a file edited since it was chosen, which would look like a network fault.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(words().unreadable(file.name))));
  const headers = { 'content-type': 'application/octet-stream' };
  return request(`/api/analyse${queryOf(query)}`, { method: 'POST', headers, body: file, signal });
}

function analysisView({ file, query, reply }: Analysis, signal: AbortSignal): Child {
  const say = words();
  useTerms(reply.result);
  const saved = outcomePlace();
  const pdf = () => send(file, { ...query, pdf: true, ...documentFormat() });
  const fetch = async (window: WindowQuery, wanted: AbortSignal) =>
    (await send(file, { ...query, ...window }, wanted)).json();
  return [
    h(
      'div',
      { class: 'row spread' },
      h('h2', { tabindex: -1 }, say.result(file.name)),
      downloadButton(say.pdf, saved, pdf),
    ),
    saved,
    verdictPanel(reply.result),
    card(say.mapping, h('pre', { class: 'scroll', lang: 'en' }, reply.mapping)),
    reply.plots.length > 0 && card(plotWords().plots, runPlots(reply.plots, { fetch }, signal)),
    resultTables(reply.result),
  ];
}

/** The whole window takes the drop: a near miss would otherwise make the browser leave for the file. */
function dropZone(limit: string, take: (files: readonly File[]) => void, signal: AbortSignal) {
  const say = words();
  const input = h('input', { type: 'file', class: 'unseen' });
  input.addEventListener('change', () => {
    take([...(input.files ?? [])]);
    input.value = '';
  });
  const name = h('strong', { class: 'typed' });
  const zone = h(
    'div',
    { class: 'drop' },
    h('p', { class: 'row' }, say.drop, h('label', { class: 'button' }, input, say.choose)),
    name,
    h('small', null, say.accepts(limit)),
  );
  const onDrag = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    zone.classList.toggle('over', event.type === 'dragover');
    if (event.type === 'drop') take([...event.dataTransfer.files]);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, { signal });
  return { zone, show: (file?: File) => setText(name, file ? `${file.name} (${sizeText(file.size)})` : '') };
}

export async function fileView({ signal }: ViewContext): Promise<Child> {
  const [benches, site] = await Promise.all([
    get<BenchInfo[]>('/api/benches', signal),
    get<SiteInfo>('/api/site', signal),
  ]);
  const say = words();
  const limit = sizeText(site.max_upload_bytes);
  const [fields, output] = [
    h('div', { class: 'stack' }, fileFields(benches, kept.values)),
    h('div', { class: 'stack' }),
  ];
  const { zone, show } = dropZone(limit, take, signal);
  const form = h(
    'form',
    { class: 'card stack' },
    zone,
    fields,
    h('p', null, h('button', { class: 'primary' }, say.analyse)),
  );
  let current = new AbortController();
  signal.addEventListener('abort', () => current.abort());

  /** A verdict never stays beside a file or choices that it is not of. */
  function replaceOutput(content: Child): AbortSignal {
    current.abort();
    current = new AbortController();
    kept.analysis = undefined;
    fill(output, content);
    return current.signal;
  }

  function take(files: readonly File[]): void {
    const [file] = files;
    if (!file) return;
    const refusal =
      files.length > 1 ? say.oneFile : file.size > site.max_upload_bytes && say.tooLarge(file.name, limit);
    kept.file = refusal ? undefined : file;
    show(kept.file);
    replaceOutput(refusal && errorNotice(refusal));
    if (!refusal) form.requestSubmit();
  }

  async function analyse(file: File): Promise<void> {
    const wanted = replaceOutput(h('p', { class: 'notice', role: 'status' }, say.busy(file.name)));
    const query = { ...queryFrom(valuesOf(form)), name: file.name, width: PLOT_WIDTH };
    try {
      const reply: AnalyseReply = await (await send(file, query, wanted)).json();
      if (wanted.aborted) return;
      kept.analysis = { file, query, reply };
      fill(output, analysisView(kept.analysis, wanted));
      output.querySelector('h2')?.focus();
    } catch (error) {
      if (wanted.aborted) return;
      fill(output, errorNotice(error), / --[a-z]/.test(String(error)) && h('p', { class: 'muted' }, say.flags));
      if (String(error).includes('--map')) fields.querySelector('.columns')?.setAttribute('open', '');
      output.scrollIntoView({ block: 'nearest' });
    }
  }

  fields.addEventListener('input', ({ target }) => {
    const { name } = target as HTMLInputElement;
    const values = Object.entries(valuesOf(form));
    // One test's settings mean nothing to another, and each bench starts at its own first procedure.
    const anew = name === 'bench' || name === 'procedure';
    const stale = (key: string) => (anew && key.startsWith('set.')) || (name === 'bench' && key === 'procedure');
    kept.values = Object.fromEntries(values.filter(([key]) => !stale(key)));
    if (anew || name === 'readings') {
      fill(fields, fileFields(benches, kept.values));
      fields.querySelector<HTMLElement>(`[name="${name}"]`)?.focus();
    }
    // An error stays, since it says what to type.
    if (kept.file && !output.querySelector(':scope > [role="alert"]')) replaceOutput(notice('none', say.changed));
  });
  form.addEventListener(
    'invalid',
    ({ target }) => (target as Element).closest('details')?.setAttribute('open', ''),
    true,
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (kept.file) void analyse(kept.file);
    else replaceOutput(errorNotice(say.noFile));
  });

  show(kept.file);
  if (kept.analysis) fill(output, analysisView(kept.analysis, current.signal));
  return h('div', { class: 'stack history' }, h('h1', null, say.title), form, output);
}
