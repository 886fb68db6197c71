import { STANDARD_CHANNELS } from '../../../../core/bench/channels.js';
import type { AnalyseQuery, BenchInfo, SettingInfo } from '../../api.js';
import { settingField } from '../bench/settings.js';
import { type Child, h } from '../dom.js';
import { label, useTerms } from '../preferences.js';
import { field, table } from '../widgets.js';
import { fileWords as words } from './file-wording.js';
import { benchChoices } from './filters.js';
import { type Choice, common, select } from './parts.js';

/** The form's fields by name. A setting's is like `set.load`, and a mapping's like `column.speed` and `unit.speed`. */
export type Values = Readonly<Record<string, string>>;

export function queryFrom(values: Values): Omit<AnalyseQuery, 'name'> {
  const under = (prefix: string) =>
    Object.entries(values).flatMap(([key, value]) =>
      key.startsWith(prefix) ? [[key.slice(prefix.length), value]] : [],
    );
  const unitOf = (channel: string) => (values[`unit.${channel}`] ? `:${values[`unit.${channel}`]}` : '');
  return {
    ...Object.fromEntries(Object.entries(values).filter(([key]) => !key.includes('.'))),
    bench: values.bench,
    set: under('set.').map(([name, value]) => `${name}=${value}`),
    map: under('column.').map(([channel, column]) => `${channel}=${column}${unitOf(channel)}`),
  };
}

function setting(info: SettingInfo, values: Values): Child {
  const name = `set.${info.name}`;
  const text = h('input', { type: 'hidden', name, value: values[name] });
  return [settingField(info, text.value, (value) => text.setAttribute('value', value)), text];
}

function columnsTable(names: readonly string[], values: Values): HTMLElement {
  const say = words();
  const rows = names.map((name) => {
    const text = name === 'time' ? say.time : label(name);
    const [column, unit] = (['column', 'unit'] as const).map((part) => {
      const key = `${part}.${name}`;
      return h('input', {
        name: key,
        value: values[key],
        placeholder: say.automatic,
        'aria-label': `${text}: ${say[part]}`,
        autocapitalize: 'off',
      });
    });
    // A unit with no column would be dropped unseen.
    const link = () => column.toggleAttribute('required', unit.value.trim() !== '');
    unit.addEventListener('input', link);
    link();
    return [[text, ' ', h('small', null, h('code', null, name))], column, unit];
  });
  return table([say.channel, say.column, say.unit], rows);
}

/** The fields for the bench and procedure that `values` names. */
export function fileFields(benches: readonly BenchInfo[], values: Values): Child {
  const say = { ...common(), ...words() };
  const bench = benches.find(({ name }) => name === values.bench) ?? benches[0];
  const procedure = bench.procedures.find(({ name }) => name === values.procedure) ?? bench.procedures[0];
  useTerms(bench);
  const input = (name: string, text: string, more = {}) =>
    field(text, h('input', { name, value: values[name], ...more }));
  const choose = (name: string, text: string, choices: readonly Choice[]) =>
    field(text, select(name, [['', say.automatic], ...choices], values[name]));
  const used = (...prefixes: string[]) =>
    Object.keys(values).some((key) => prefixes.some((one) => key.startsWith(one)));
  // A bench that names no channel takes the standard ones.
  const recorded = bench.channels.flatMap(({ name, computed }) => (computed ? [] : name));
  const channels = recorded.length > 0 ? recorded : STANDARD_CHANNELS.keys();
  const mapped = values.readings ? procedure.metrics : ['time', ...channels];
  return [
    h(
      'div',
      { class: 'fields roomy' },
      field(say.bench, select('bench', benchChoices(benches), bench.name)),
      field(
        say.procedure,
        select(
          'procedure',
          bench.procedures.map(({ name }) => [name, label(name)]),
          procedure.name,
        ),
      ),
      procedure.settings.map((info) => setting(info, values)),
    ),
    h(
      'label',
      { class: 'check' },
      h('input', { type: 'checkbox', name: 'readings', value: 'true', checked: Boolean(values.readings) }),
      say.readings,
    ),
    h(
      'div',
      null,
      h(
        'details',
        { class: 'columns', open: used('column.', 'unit.') },
        h('summary', null, say.columns),
        h('p', { class: 'muted' }, say.columnsHint),
        columnsTable(mapped, values),
      ),
      h(
        'details',
        {
          open: used('sheet', 'header_row', 'data_row', 'rate', 'decimal', 'date', 'timezone', 'specimen', 'operator'),
        },
        h('summary', null, say.more),
        h(
          'div',
          { class: 'fields roomy' },
          input('specimen', say.specimen, { maxlength: 200 }),
          input('operator', say.operator, { maxlength: 200 }),
          input('date', say.date, { type: 'date' }),
          input('sheet', say.sheet),
          input('header_row', say.headerRow, { type: 'number', min: 1, placeholder: say.automatic }),
          input('data_row', say.dataRow, { type: 'number', min: 1, placeholder: say.automatic }),
          input('rate', say.rate),
          choose('decimal', say.decimal, [
            ['point', say.point],
            ['comma', say.comma],
          ]),
          choose('date_order', say.dateOrder, Object.entries(say.orders)),
          input('timezone', say.timezone, { placeholder: say.example('Europe/Madrid') }),
        ),
      ),
    ),
  ];
}
