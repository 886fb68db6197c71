import type { BenchInfo, CampaignSummary, SettingInfo } from '../../api.js';
import { settingField } from '../bench/settings.js';
import { words as benchWords } from '../bench/wording.js';
import { fill, h } from '../dom.js';
import { common, select } from '../history/parts.js';
import { label } from '../preferences.js';
import { field } from '../widgets.js';
import type { Draft } from './draft.js';
import { words } from './wording.js';

const LINES = ['specimen', 'part_number', 'serial_number', 'item_condition', 'customer', 'operator'] as const;
const PROSE = ['departures', 'notes'] as const;

const plainSetting = (name: string): SettingInfo => ({
  name,
  required: false,
  default: null,
  example: null,
  choices: null,
  unit: null,
  units: [],
});

/** The procedure and its settings. `bench` is today's file, which only suggests them: the run's own decides. */
function testFields(draft: Draft, bench: BenchInfo | undefined): HTMLElement[] {
  const { run, correction } = draft;
  const names = bench?.procedures.map(({ name }) => name) ?? [run.procedure];
  const procedure = select(
    'procedure',
    names.map((name) => [name, label(name)]),
    correction.procedure ?? run.procedure,
  );
  const fields = h('div', { class: 'settings' });
  let settings = { ...(correction.settings ?? run.details.settings) };
  const apply = () => draft.change({ procedure: procedure.value, settings: { ...settings } });
  const layOut = () => {
    const known = bench?.procedures.find(({ name }) => name === procedure.value)?.settings ?? [];
    const own = Object.keys(procedure.value === run.procedure ? run.settings : {});
    const all = [...known, ...own.filter((name) => !known.some((one) => one.name === name)).map(plainSetting)];
    const fieldOf = (setting: SettingInfo) =>
      settingField(setting, settings[setting.name] ?? '', (value) => {
        if (value === '') delete settings[setting.name];
        else settings[setting.name] = value;
      });
    fill(fields, all.map(fieldOf));
  };
  fields.addEventListener('change', apply);
  procedure.addEventListener('change', () => {
    settings = procedure.value === run.procedure ? { ...run.details.settings } : {};
    layOut();
    apply();
  });
  layOut();
  return [field(common().procedure, procedure), fields];
}

/** An emptied field removes its detail. */
export function detailFields(draft: Draft, bench: BenchInfo | undefined, campaigns: readonly CampaignSummary[]) {
  const given = { ...draft.run.details, ...draft.correction };
  const bound = (name: keyof ReturnType<typeof benchWords>['detail'], control: HTMLElement & { value: string }) => {
    control.value = given[name] ?? '';
    control.addEventListener('change', () => draft.change({ [name]: control.value.trim() || null }));
    return field(benchWords().detail[name], control);
  };
  const choices = [['', words().none] as const, ...campaigns.map(({ name }) => [name, name] as const)];
  return h(
    'div',
    { class: 'fields roomy' },
    LINES.map((name) => bound(name, h('input', { name, maxlength: 200 }))),
    bound('campaign', select('campaign', choices, given.campaign ?? '')),
    testFields(draft, bench),
    PROSE.map((name) => bound(name, h('textarea', { name, maxlength: 4000, rows: 3 }))),
  );
}
