import { messageOf } from '../../../../core/errors.js';
import type { Limits, Plan, Setup } from '../../../../core/run/result.js';
import { findUnit } from '../../../../core/units.js';
import { formatLimits, formatQuantity } from '../../../../core/wording/display.js';
import { directed } from '../../../../core/wording/terms.js';
import type { BenchInfo, PlanRequest } from '../../api.js';
import { post } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { display, label, unitOf, useTerms } from '../preferences.js';
import { setupValue } from '../result-view.js';
import { resultWords } from '../result-wording.js';
import { card, facts, table } from '../widgets.js';
import { words } from './wording.js';

export function limitRow({ metric, unit, min, max, direction }: Limits): [string, string] {
  const shownIn = unitOf(metric, unit, max ?? min ?? 0);
  return [label(directed(metric, direction)), formatLimits(min, max, shownIn, display().language)];
}

/** What the operator sets by a gauge is also given in that gauge's unit. */
function setupRow(bench: BenchInfo, name: string, value: Setup[string]): [string, string] {
  const usual = setupValue(name, value);
  const gauge = bench.channels.find((channel) => channel.name === name);
  const unit = gauge && findUnit(gauge.bench_unit);
  const onGauge = unit && typeof value === 'number' ? formatQuantity({ value, unit: '' }, display(), unit) : usual;
  return [label(name), onGauge === usual ? usual : `${usual} (${onGauge})`];
}

function planCards(bench: BenchInfo, plan: Plan): Child {
  const list = (title: string, rows: [string, string][]) => (rows.length > 0 ? [card(title, facts(rows))] : []);
  const columns = Object.keys(plan.alternatives[0] ?? {});
  const alternatives = plan.alternatives.map((setup) => columns.map((name) => setupValue(name, setup[name])));
  const cards = [
    ...list(
      resultWords().setup,
      Object.entries(plan.setup).map(([name, value]) => setupRow(bench, name, value)),
    ),
    ...list(
      words().predictions,
      Object.entries(plan.predictions).map(([name, one]) => [
        label(directed(name, one.direction)),
        formatQuantity(one, display(), unitOf(name, one.unit, one.value)),
      ]),
    ),
    ...list(resultWords().requirements, plan.requirements.map(limitRow)),
    ...list(words().countsWithin, plan.conditions.map(limitRow)),
  ];
  if (cards.length === 0) return h('p', { class: 'muted' }, words().nothingPlanned);
  const others = h(
    'details',
    { class: 'card' },
    h('summary', null, words().alternatives),
    table(columns.map(label), alternatives),
  );
  return [cards, alternatives.length > 0 && others];
}

/** The set-up sheet for the settings being typed. That of earlier settings is never left standing beside newer ones. */
export function planView(bench: BenchInfo, signal: AbortSignal, planned: (plan?: Plan) => void) {
  const element = h('div', { class: 'plan' });
  const problem = h('div', { role: 'status' });
  let asked: string | undefined;

  async function show({ procedure, settings }: PlanRequest): Promise<void> {
    const mine = JSON.stringify({ procedure, settings });
    if (mine === asked) return;
    asked = mine;
    try {
      const plan = await post<Plan>(`/api/benches/${bench.name}/plan`, { procedure, settings }, signal);
      if (mine !== asked) return;
      useTerms(plan, bench);
      planned(plan);
      fill(element, planCards(bench, plan));
      fill(problem);
    } catch (error) {
      if (mine !== asked) return;
      asked = undefined;
      planned();
      fill(element);
      fill(problem, h('p', { class: 'notice warn' }, h('strong', null, words().cannotPlan), '\n', messageOf(error)));
    }
  }
  return { element, problem, show };
}
