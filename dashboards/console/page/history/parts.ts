import { select as unnamedSelect } from '../bench/settings.js';
import { type Child, fill, h } from '../dom.js';
import { wording } from '../preferences.js';
import { errorNotice, simulatedBadge } from '../widgets.js';

export const common = wording({
  en: {
    run: 'Run',
    began: 'Began (UTC)',
    bench: 'Bench',
    procedure: 'Procedure',
    specimen: 'Specimen',
    operator: 'Operator',
    campaign: 'Campaign',
    verdict: 'Verdict',
    undated: 'undated',
    void: 'VOID',
    superseded: 'SUPERSEDED',
    imported: 'IMPORTED',
    loading: 'Loading…',
    retry: 'Try again',
    allRuns: 'All runs',
    predicted: 'Predicted',
    limit: 'Limit',
    meanOf: (n: number) => `mean of ${n}`,
    states: { 'in-force': 'in force', replaced: 'replaced', void: 'void' },
  },
  es: {
    run: 'Ensayo',
    began: 'Inicio (UTC)',
    bench: 'Banco',
    procedure: 'Procedimiento',
    specimen: 'Ítem ensayado',
    operator: 'Operador',
    campaign: 'Campaña',
    verdict: 'Veredicto',
    undated: 'sin fecha',
    void: 'ANULADO',
    superseded: 'REEMPLAZADO',
    imported: 'IMPORTADO',
    loading: 'Cargando…',
    retry: 'Reintentar',
    allRuns: 'Todos los ensayos',
    predicted: 'Previsto',
    limit: 'Límite',
    meanOf: (n: number) => `media de ${n}`,
    states: { 'in-force': 'vigente', replaced: 'reemplazado', void: 'anulado' },
  },
});

/** `2026-03-01 10:00`, in UTC like the certificates. */
export const minuteOf = (iso: string | null): string => iso?.slice(0, 16).replace('T', ' ') ?? common().undated;

export const unbroken = (...children: Child[]): HTMLElement => h('span', { class: 'unbroken' }, children);

export const runLink = (name: string): HTMLElement =>
  h('a', { class: 'run-link', href: `#/runs/${encodeURIComponent(name)}` }, name);

export const runPath = (name: string): string => `/api/runs/${encodeURIComponent(name)}`;

/** The server words its notes in English only. */
export const english = (text: string): HTMLElement => h('span', { lang: 'en' }, text);

export const badge = (tone: string, text: string): HTMLElement => h('span', { class: `badge ${tone}` }, text);

export const notice = (tone: string, ...children: Child[]): HTMLElement =>
  h('p', { class: `notice ${tone}` }, children);

interface Standing {
  readonly voided: string | null;
  readonly simulated: boolean;
  readonly superseded_by?: string | null;
  readonly imported?: boolean;
}

export const marksOf = ({ voided, superseded_by, imported, simulated }: Standing): Child => [
  voided !== null && badge('bad', common().void),
  superseded_by ? badge('warn', common().superseded) : null,
  imported && badge('none', common().imported),
  simulated && simulatedBadge(),
];

/** `?a=1&b=2` of what is not empty, or nothing. A list repeats its key. */
export function queryOf(values: object): string {
  const pairs = Object.entries(values).flatMap(([key, given]) =>
    [given].flat().flatMap((value) => (value === undefined || value === '' ? [] : [[key, String(value)]])),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '';
}

export type Choice = readonly [value: string, label: string];

/** A value that is not among the choices is kept: it may come from an address, and still applies. */
export const select = (name: string, choices: readonly Choice[], value = ''): HTMLSelectElement =>
  Object.assign(unnamedSelect(choices, value), { name });

/** What a form holds, trimmed, without its empty fields. */
export const valuesOf = (form: HTMLFormElement): Record<string, string> =>
  Object.fromEntries(
    [...new FormData(form)].flatMap(([name, value]) =>
      typeof value === 'string' && value.trim() !== '' ? [[name, value.trim()]] : [],
    ),
  );

/** A part of a page that loads by itself, so that its failure leaves the rest usable. */
export function loaded(signal: AbortSignal, load: () => Promise<Child>): HTMLElement {
  const place = h('div', { class: 'stack' });
  const attempt = async () => {
    fill(place, h('p', { class: 'muted', role: 'status' }, common().loading));
    const retry = h('p', null, h('button', { type: 'button', onclick: attempt }, common().retry));
    const content = await load().catch((error: unknown) => [errorNotice(error), retry]);
    if (!signal.aborted) fill(place, content);
  };
  void attempt();
  return place;
}

/** Does a button's work once at a time, and shows its outcome. `disabled` would take the keyboard's focus away. */
export async function act(button: Element, outcome: Element, busy: string, work: () => Promise<Child>): Promise<void> {
  if (button.ariaDisabled === 'true') return;
  button.ariaDisabled = 'true';
  fill(outcome, h('p', { class: 'muted' }, busy));
  fill(outcome, await work().catch(errorNotice));
  button.ariaDisabled = null;
}

export const outcomePlace = (): HTMLElement => h('div', { class: 'stack outcome', 'aria-live': 'polite' });
