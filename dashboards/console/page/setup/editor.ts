import type { BenchFileReply, CheckReply, TrialReply } from '../../api/setup.js';
import { ApiError, get, post } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { useTerms } from '../preferences.js';
import { resultTables, verdictPanel } from '../result-view.js';
import { card, errorNotice, verdictBadge } from '../widgets.js';
import { action, notice } from './parts.js';
import { words } from './wording.js';

const TYPING_PAUSE_MS = 400;
const CHANGED_MEANWHILE = 412;

/** By bench: unsaved text, with the file that it was made on. It outlives a change of page or language. */
const drafts = new Map<string, { readonly file: BenchFileReply; readonly text: string }>();

addEventListener('beforeunload', (event) => {
  if (drafts.size > 0) event.preventDefault();
});

function trialView({ trial }: TrialReply): Child {
  if (!trial) return notice('warn', words().noRun);
  useTerms(trial.result);
  return h(
    'div',
    { class: 'stack setup-trial' },
    h('h3', null, words().trial(trial.run)),
    notice('warn', words().sealedAs, ' ', verdictBadge(trial.sealed)),
    verdictPanel(trial.result),
    resultTables(trial.result),
  );
}

export interface EditorOptions {
  readonly bench: string;
  readonly file: BenchFileReply;
  readonly editable: boolean;
  readonly signal: AbortSignal;
  readonly onSaved: () => Promise<void>;
}

/** The bench file's text, checked as it is typed. */
export function editor({ bench, editable, signal, onSaved, ...opened }: EditorOptions) {
  const say = words();
  const route = `/api/benches/${encodeURIComponent(bench)}/file`;
  let file = drafts.get(bench)?.file ?? opened.file;
  let typing: number | undefined;
  const area = h('textarea', {
    'aria-label': say.file,
    wrap: 'off',
    spellcheck: 'false',
    autocapitalize: 'none',
    readonly: !editable,
  });
  const numbers = h('div', { class: 'numbers', 'aria-hidden': 'true' });
  const [state, outcome] = [h('div', { class: 'setup-problems', role: 'status' }), h('div')];
  // A text area knows only line feeds.
  const text = () => (file.text.includes('\r\n') ? area.value.replaceAll('\n', '\r\n') : area.value);
  const isChanged = () => area.value !== file.text.replace(/\r\n?/g, '\n');

  function number(wrong: readonly (number | null)[] = []): void {
    fill(
      numbers,
      area.value.split('\n').map((_, i) => h('div', { class: wrong.includes(i + 1) && 'wrong' }, i + 1)),
    );
    numbers.scrollTop = area.scrollTop;
  }

  function goTo(line: number): void {
    const lines = area.value.split('\n');
    const from = lines.slice(0, line - 1).reduce((sum, one) => sum + one.length + 1, 0);
    area.focus();
    area.setSelectionRange(from, from + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (line - 5) * (numbers.firstElementChild?.getBoundingClientRect().height ?? 0);
  }

  /** Gives whether the text is valid. */
  async function check(): Promise<boolean> {
    clearTimeout(typing);
    const asked = text();
    const { problems } = await post<CheckReply>(`${route}/check`, { text: asked }, signal);
    if (asked !== text()) return problems.length === 0;
    number(problems.map(({ line }) => line));
    const items = problems.map(({ line, message }) =>
      h(
        'p',
        { class: 'notice bad' },
        line !== null && h('button', { type: 'button', onclick: () => goTo(line) }, say.line(line)),
        h('span', null, message),
      ),
    );
    fill(
      state,
      items.length > 0 ? items : h('p', { class: 'notice good' }, say.valid, isChanged() && ` ${say.unsaved}`),
    );
    return problems.length === 0;
  }

  function changed(pauseMs: number): void {
    if (isChanged()) drafts.set(bench, { file, text: area.value });
    else drafts.delete(bench);
    number();
    fill(state, h('p', { class: 'notice none' }, say.checking));
    clearTimeout(typing);
    typing = setTimeout(() => check().catch((error: unknown) => fill(state, errorNotice(error))), pauseMs);
  }

  async function load(): Promise<null> {
    file = await get<BenchFileReply>(route, signal);
    area.value = file.text;
    changed(0);
    return null;
  }

  async function save(): Promise<Child> {
    if (!(await check())) return null;
    try {
      file = await post<BenchFileReply>(route, { text: text(), base: file.version });
    } catch (error) {
      if (error instanceof ApiError && error.status === CHANGED_MEANWHILE) return notice('bad', say.conflict);
      throw error;
    }
    changed(0);
    await onSaved();
    return notice('good', say.saved, file.previous && `\n${say.previous(file.previous)}`);
  }

  async function trial(): Promise<Child> {
    if (!(await check())) return null;
    const asked = text();
    const reply = await post<TrialReply>(`${route}/trial`, { text: asked }, signal);
    return asked === text() && trialView(reply);
  }

  area.value = drafts.get(bench)?.text ?? file.text;
  area.addEventListener('scroll', () => numbers.scrollTo(0, area.scrollTop));
  area.addEventListener('input', () => {
    // A trial's verdict is of the text that it was made with.
    fill(outcome);
    changed(TYPING_PAUSE_MS);
  });
  signal.addEventListener('abort', () => clearTimeout(typing));
  changed(0);
  const button = (label: string, work: () => Promise<Child>, style?: string) =>
    h('button', { type: 'button', class: style, onclick: action(outcome, work) }, label);
  const element = card(
    say.file,
    h('p', { class: 'muted' }, file.path),
    h('div', { class: 'setup-editor' }, numbers, area),
    state,
    editable &&
      h('div', { class: 'row' }, button(say.save, save, 'primary'), button(say.try, trial), button(say.reload, load)),
    outcome,
  );
  /** For when another part of the page has changed the file. Unsaved text stays, and its save is then refused. */
  const follow = async () => void (isChanged() || (await load()));
  return { element, follow };
}
