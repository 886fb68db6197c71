import { textIn } from '../../../../core/wording/language.js';
import { type BenchInfo, RUN_FILTERS, type RunQuery } from '../../api.js';
import { type Child, h } from '../dom.js';
import { display, label, wording } from '../preferences.js';
import { field, verdictWord } from '../widgets.js';
import { type Choice, common, queryOf, select, valuesOf } from './parts.js';

const words = wording({
  en: {
    filters: 'Filters',
    any: 'Any',
    from: 'From (UTC)',
    to: 'To (UTC)',
    sensor: 'Sensor',
    sensorHint: 'Serial or channel',
    whole: 'Whole name',
    apply: 'Apply',
    clear: 'Clear filters',
  },
  es: {
    filters: 'Filtros',
    any: 'Cualquiera',
    from: 'Desde (UTC)',
    to: 'Hasta (UTC)',
    sensor: 'Sensor',
    sensorHint: 'N.º de serie o canal',
    whole: 'Nombre completo',
    apply: 'Aplicar',
    clear: 'Quitar filtros',
  },
});

const VERDICTS = ['pass', 'fail', 'inconclusive', 'invalid', 'none'] as const;

export const filtersIn = (query: URLSearchParams): RunQuery =>
  Object.fromEntries(RUN_FILTERS.flatMap((name) => (query.get(name) ? [[name, query.get(name)]] : [])));

export const benchChoices = (benches: readonly BenchInfo[]): Choice[] =>
  benches.map(({ name, title }) => {
    const text = textIn(title, display().language);
    const shared = benches.some((other) => other.name !== name && textIn(other.title, display().language) === text);
    return [name, shared ? `${text} (${name})` : text];
  });

/** Applying an address that is already shown loads it afresh. */
function goTo(hash: string): void {
  if (location.hash === hash) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = hash;
}

interface FilterForm {
  /** Like `#/runs`. The filters go into its query, so that a link or the Back button restores them. */
  readonly page: string;
  readonly filters: RunQuery;
  readonly benches: readonly BenchInfo[];
  /** A field of the page's own, and what of it clearing keeps. */
  readonly first?: Child;
  readonly kept?: object;
}

export function filterForm({ page, filters, benches, first, kept = {} }: FilterForm): HTMLElement {
  const say = { ...common(), ...words() };
  const choose = (name: 'bench' | 'procedure' | 'verdict', choices: readonly Choice[]) =>
    field(say[name], select(name, [['', say.any], ...choices], filters[name]));
  const text = (name: 'specimen' | 'operator' | 'campaign' | 'sensor', placeholder = say.whole) =>
    field(say[name], h('input', { name, value: filters[name], placeholder, maxlength: 200 }));
  // An address may hold an instant, which a date field would drop unseen.
  const day = (name: 'from' | 'to') => {
    const type = /^(\d{4}-\d\d-\d\d)?$/.test(filters[name] ?? '') ? 'date' : 'text';
    return field(say[name], h('input', { name, type, value: filters[name] }));
  };
  const procedures = new Set(benches.flatMap(({ procedures }) => procedures.map(({ name }) => name)));
  const form = h(
    'form',
    { class: 'card fields', role: 'search', 'aria-label': say.filters },
    first,
    choose('bench', benchChoices(benches)),
    choose(
      'procedure',
      [...procedures].map((name) => [name, label(name)]),
    ),
    choose(
      'verdict',
      VERDICTS.map((verdict) => [verdict, verdictWord(verdict)]),
    ),
    [day('from'), day('to'), text('specimen'), text('operator'), text('campaign'), text('sensor', say.sensorHint)],
    h(
      'div',
      { class: 'row' },
      h('button', { class: 'primary' }, say.apply),
      Object.keys(filters).length > 0 && h('a', { class: 'run-link', href: page + queryOf(kept) }, say.clear),
    ),
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    goTo(page + queryOf(valuesOf(form)));
  });
  return form;
}
