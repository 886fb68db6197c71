import type { OpeningDetails } from '../../../../core/run/run.js';
import type { BenchInfo, CampaignReply, CampaignSummary, PlanRequest, SettingInfo, StartRequest } from '../../api.js';
import { campaignPicker } from '../campaign/picker.js';
import { fill, h } from '../dom.js';
import { label, recall, remember } from '../preferences.js';
import { field } from '../widgets.js';
import { select, settingField } from './settings.js';
import { words } from './wording.js';

type Detail = Exclude<keyof OpeningDetails, 'procedure' | 'settings'>;
type Draft = StartRequest & Required<PlanRequest>;

const MAIN: readonly Detail[] = ['specimen', 'operator'];
const MORE: readonly Detail[] = ['part_number', 'serial_number', 'item_condition', 'customer', 'departures', 'notes'];

/** With more than this, those that are seldom given are folded away. */
const FEW_SETTINGS = 4;

/** Open when any is filled in: what is left over from the last run must not reach the next certificate unseen. */
const folded = (title: string, open: boolean, fields: readonly HTMLElement[]) =>
  h('details', { open }, h('summary', null, title), h('div', { class: 'fields' }, fields));

const withoutBlanks = (values: object) => Object.fromEntries(Object.entries(values).filter(([, value]) => value));

const holds = (draft: Draft, { procedure, settings }: Required<PlanRequest>) =>
  draft.procedure === procedure && JSON.stringify(withoutBlanks(draft.settings)) === JSON.stringify(settings);

const draftKey = (bench: string) => `draft.${bench}`;
/** Holds the campaign and the block whose settings were last filled in. */
const filledKey = (bench: string) => `filled.${bench}`;

/** Makes the bench's next run one of this campaign. */
export function chooseCampaign(bench: string, campaign: string): void {
  const draft = recall<Draft>(draftKey(bench));
  if (draft?.campaign !== campaign) remember(filledKey(bench), null);
  remember(draftKey(bench), { ...draft, campaign });
}

/** What the next run will carry. The browser keeps it, so that a reload or a change of language loses nothing. */
export function runForm(bench: BenchInfo, campaigns: readonly CampaignSummary[], changed: () => void) {
  const key = draftKey(bench.name);
  const procedureOf = (name?: string) => bench.procedures.find((one) => one.name === name) ?? bench.procedures[0];
  /** Typical values help in the demo. On a real bench they would end up on a certificate without having been true. */
  const fresh = (name?: string) => {
    const { name: procedure, settings } = procedureOf(name);
    const examples = bench.simulated ? settings.map(({ name, example }) => [name, example ?? '']) : [];
    return { procedure, settings: Object.fromEntries(examples), fault: '' };
  };
  const saved = recall<Draft>(key);
  let draft: Draft =
    saved?.procedure === procedureOf(saved?.procedure).name ? saved : { ...saved, ...fresh(bench.trigger?.procedure) };
  /** The details of the open run or the armed trigger, which are shown instead. */
  let fixed: OpeningDetails | null = null;

  const fields = h('fieldset', { class: 'stack' });
  const [test, fault] = [h('div', { class: 'stack' }), h('div', { class: 'fault' })];
  const element = h('section', { class: 'card', 'aria-label': words().test }, h('h2', null, words().test), fields);
  const shown = (): Draft => (fixed ? { ...fixed, procedure: procedureOf(fixed.procedure).name } : draft);

  function edit(change: Partial<Draft>): void {
    draft = { ...draft, ...change };
    remember(key, draft);
    changed();
  }

  function detailField(name: Detail): HTMLElement {
    const oninput = (): void => edit({ [name]: input.value.trim() });
    const input =
      name === 'departures' || name === 'notes'
        ? h('textarea', { maxlength: 4000, rows: 2, oninput })
        : h('input', { maxlength: 200, autocomplete: 'off', oninput });
    input.value = shown()[name] ?? '';
    return field(words().detail[name], input);
  }

  function faultField(faults: readonly string[]): HTMLElement {
    const names = faults.map((fault) => [fault, words().faults[fault] ?? fault.replaceAll('-', ' ')] as const);
    const choice = select([['', words().noFault], ...names], draft.fault ?? '');
    choice.addEventListener('input', () => edit({ fault: choice.value }));
    return field(words().fault, choice);
  }

  /** Apart from the details, so that a campaign's settings can arrive while those are being typed. */
  function drawTest(): HTMLElement {
    const { name, settings, faults } = procedureOf(shown().procedure);
    const procedure = select(
      bench.procedures.map(({ name }) => [name, label(name)]),
      name,
    );
    procedure.addEventListener('input', () => {
      edit(fresh(procedure.value));
      drawTest().focus();
    });
    const given = ({ name }: SettingInfo) => shown().settings[name] ?? '';
    const fieldOf = (setting: SettingInfo) =>
      settingField(setting, given(setting), (value) =>
        edit({ settings: { ...draft.settings, [setting.name]: value } }),
      );
    const rare =
      settings.length > FEW_SETTINGS ? settings.filter((one) => !one.required && !one.default && !one.example) : [];
    const usual = settings.filter((setting) => !rare.includes(setting));
    fill(
      test,
      h('div', { class: 'fields test' }, field(words().procedure, procedure), usual.map(fieldOf)),
      rare.length > 0 && folded(words().moreSettings, rare.some(given), rare.map(fieldOf)),
    );
    fill(fault, !fixed && faults.length > 0 && faultField(faults));
    return procedure;
  }

  function draw(): void {
    const picker = campaignPicker(campaigns, bench.name, shown().campaign ?? '', (campaign) => {
      remember(filledKey(bench.name), null);
      edit({ campaign });
    });
    drawTest();
    fields.disabled = fixed !== null;
    fill(
      fields,
      fixed && h('p', { class: 'muted' }, words().locked),
      test,
      h('div', { class: 'fields ruled' }, MAIN.map(detailField), picker, fault),
      folded(
        words().more,
        MORE.some((detail) => shown()[detail]),
        MORE.map(detailField),
      ),
    );
  }

  function use(plan: Required<PlanRequest>): void {
    edit(plan);
    drawTest();
  }

  draw();
  return {
    element,
    request(): Draft {
      const { procedure, settings, fault, ...details } = shown();
      const known = procedureOf(procedure);
      const given = Object.entries(settings).filter(
        ([name, value]) => value && known.settings.some((one) => one.name === name),
      );
      const chosen = fault && known.faults.includes(fault) ? { fault } : {};
      return { ...withoutBlanks(details), ...chosen, procedure, settings: Object.fromEntries(given) };
    },
    use,
    /** Fills in the next stop's settings once for each block, so that what the operator then adjusts is kept. */
    follow({ name, next, next_run }: CampaignReply): void {
      const block = JSON.stringify([name, next?.block]);
      if (!next_run || name !== draft.campaign || recall(filledKey(bench.name)) === block) return;
      remember(filledKey(bench.name), block);
      if (!holds(draft, next_run)) use(next_run);
    },
    fix(details: OpeningDetails | null): void {
      if (JSON.stringify(details) === JSON.stringify(fixed)) return;
      fixed = details;
      draw();
      changed();
    },
  };
}
