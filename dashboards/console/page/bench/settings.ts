import { displayUnit } from '../../../../core/wording/display.js';
import { findTerm, termLabel, valueLabel } from '../../../../core/wording/terms.js';
import type { SettingInfo } from '../../api.js';
import { h } from '../dom.js';
import { display } from '../preferences.js';
import { field } from '../widgets.js';
import { words } from './wording.js';

const NUMBER_AND_UNIT = /^\s*([+-]?[\d.,]+(?:e[+-]?\d+)?)\s*(.*?)\s*$/i;

export function select(options: readonly (readonly [value: string, label: string])[], chosen: string) {
  // A value from a campaign or an open run is shown even if it is not among the usual ones.
  const all = options.some(([value]) => value === chosen) ? options : [...options, [chosen, chosen]];
  return h(
    'select',
    null,
    all.map(([value, label]) => h('option', { value, selected: value === chosen }, label)),
  );
}

/** A procedure's setting. It reports text with its unit, as `--set` takes it, or nothing for the default. */
export function settingField(setting: SettingInfo, value: string, changed: (value: string) => void): HTMLElement {
  const { language, units, terms } = display();
  const label = termLabel(setting.name, language, terms);
  const named = (choice: string) => valueLabel(setting.name, choice, language);
  const fallback = setting.default === null ? '' : `${named(setting.default)} (${words().byDefault})`;

  if (setting.choices) {
    const choice = select([['', fallback || '–'], ...setting.choices.map((one) => [one, named(one)] as const)], value);
    choice.addEventListener('input', () => changed(choice.value));
    return field(label, choice);
  }

  const input = h('input', { value, placeholder: fallback, maxlength: 100, required: setting.required });
  input.autocomplete = 'off';
  if (!setting.unit) {
    input.addEventListener('input', () => changed(input.value.trim()));
    return field(label, input);
  }

  const [, number, given] = NUMBER_AND_UNIT.exec(value) ?? [];
  // A number typed over a default of the bench file's own is in that default's unit.
  const own = findTerm(setting.name) ? undefined : NUMBER_AND_UNIT.exec(setting.default ?? '')?.[2];
  const usual = own || displayUnit(findTerm(setting.name)?.unit ?? setting.unit, 1, units).symbol;
  const unit = select(
    [...new Set([usual, ...setting.units])].map((one) => [one, one]),
    given || usual,
  );
  unit.ariaLabel = `${label}: ${words().unit}`;
  input.inputMode = 'decimal';
  input.value = number ?? value;
  const oninput = () => {
    const text = input.value.trim();
    changed(NUMBER_AND_UNIT.exec(text)?.[2] === '' ? `${text} ${unit.value}` : text);
  };
  return h('div', { class: 'with-unit', oninput }, field(label, input), unit);
}
