// A rig's procedure together with what its bench file adds, and how a document tells of that.
import { type Bench, type ProcedureSpec, roleOf } from '../../core/bench/bench.js';
import { WHOLE_RUN } from '../../core/bench/own.js';
import { ownSettings } from '../../core/bench/procedure-names.js';
import { type Formula, inputsOf, isStatistic } from '../../core/formula/expression.js';
import { namesIn, parseFormula } from '../../core/formula/syntax.js';
import type { OwnDefinitions, OwnTerm, Working } from '../../core/run/result.js';
import type { Quantity } from '../../core/units.js';
import type { Procedure, Rig } from '../rigs/rig.js';
import { channelsOfWindow, conditionsOf } from './windows.js';

/** It and the metrics that its formula rests on. */
export function metricsBehind(spec: ProcedureSpec, metric: string): string[] {
  const found = new Set([metric]);
  for (const name of found) {
    const formula = spec.metrics.get(name)?.formula;
    for (const other of formula ? inputsOf(formula.expression, 'metric') : []) found.add(other);
  }
  return [...found];
}

/** The recorded channels that a metric of the bench file's own, and its window, need. */
export const channelsBehind = (spec: ProcedureSpec, metric: string): string[] =>
  metricsBehind(spec, metric).flatMap((name) => {
    const { formula, window = '' } = spec.metrics.get(name) ?? {};
    const timing = spec.windows.get(window);
    return [...(formula ? inputsOf(formula.expression, 'channel') : []), ...(timing ? channelsOfWindow(timing) : [])];
  });

/** The channel that a metric is a level or a peak of, as in `max(pressure)`. */
function plottedOn({ channels, computed }: Bench, formula: Formula | undefined): string | undefined {
  if (!formula || !isStatistic(formula.expression)) return undefined;
  const [, name = ''] = /^\s*(?:mean|min|max|first|last)\s*\(\s*(\w+)\s*\)\s*$/.exec(formula.text) ?? [];
  return channels.has(name) || computed.has(name) ? name : undefined;
}

/** The rig's procedure of that name, or one of the bench file's own, with the file's windows and metrics. */
export function procedureOf(bench: Bench, rig: Rig, name: string): Procedure {
  const spec = bench.procedures.get(name) as ProcedureSpec;
  const isRigs = Object.hasOwn(rig.procedures, name);
  const base = spec.kinds.length > 0 ? rig.procedures[isRigs ? name : (rig.basis ?? '')] : undefined;
  const own = [...spec.metrics];
  const kinds = [
    ...spec.kinds,
    ...spec.windows.keys(),
    ...own.flatMap(([, { window }]) => (window === WHOLE_RUN ? window : [])),
  ];
  const metricsOf = (kind: string) => [
    ...(base?.metrics[kind] ?? []).filter(() => spec.kinds.includes(kind)),
    ...own.flatMap(([metric, { window }]) => (window === kind ? metric : [])),
  ];
  const relied = base
    ? spec.requirements.filter(({ when }) => Object.keys(when).length === 0).map(({ metric }) => metric)
    : [...spec.metrics.keys()];
  const needed = new Set(relied.flatMap((metric) => channelsBehind(spec, metric)));
  return {
    settings: base && !rig.basis ? base.settings : ownSettings(spec.settings),
    metrics: Object.fromEntries(kinds.map((kind) => [kind, metricsOf(kind)])),
    needs: [
      ...(base?.needs ?? []),
      ...[...needed].flatMap((channel) => (bench.channels.get(channel)?.optional ? [] : [[channel]])),
    ],
    plotted: {
      ...base?.plotted,
      ...Object.fromEntries(
        own.flatMap(([metric, { formula }]) => [plottedOn(bench, formula) ?? []].flat().map((on) => [metric, on])),
      ),
    },
    design(parameters, settings) {
      const design = base?.design(parameters, settings) ?? { setup: {}, predictions: {}, observe: () => [] };
      return isRigs
        ? design
        : { ...design, observe: (survey) => design.observe(survey).filter(({ kind }) => spec.kinds.includes(kind)) };
    },
  };
}

/** The standard metrics that are shown in the unit of the channel in a role. */
const IN_UNIT_OF: Readonly<Record<string, readonly string[]>> = {
  speed: ['steady_speed', 'initial_speed', 'final_speed'],
  position: ['acceleration_distance', 'braking_distance', 'snub_distance'],
  pressure_in: ['delta_p', 'peak_delta_p', 'steady_delta_p'],
};

/** A rig with a model has its own customary units. One without shows everything as its bench file declares it. */
export function termsOf(bench: Bench, rig: Rig, procedure: string): OwnDefinitions['terms'] {
  const spec = bench.procedures.get(procedure) as ProcedureSpec;
  const terms = new Map<string, OwnTerm>([[procedure, { label: spec.label }]]);
  for (const [name, { label, unit }] of [...bench.channels, ...bench.computed]) {
    const role = roleOf(bench, name);
    const declared = rig.basis || bench.computed.has(name) ? unit.symbol || undefined : undefined;
    for (const one of [name, role]) terms.set(one, { label, unit: declared });
    for (const metric of rig.basis ? (IN_UNIT_OF[role] ?? []) : []) terms.set(metric, { unit: declared });
  }
  for (const [name, { label }] of spec.windows)
    terms.set(name, { ...terms.get(name), label: label ?? terms.get(name)?.label });
  for (const [name, { label, unit }] of spec.metrics)
    terms.set(name, { label: label ?? terms.get(name)?.label, unit: unit.symbol.replace('ΔK', 'K') });
  const said = [...terms].flatMap(([name, { label, unit }]) =>
    label === undefined && unit === undefined
      ? []
      : [[name, { ...(label && { label }), ...(unit !== undefined && { unit }) }] as const],
  );
  return said.length > 0 ? Object.fromEntries(said) : undefined;
}

export type Figures = (name: string) => (Quantity & { readonly text: string; readonly accuracy?: number }) | undefined;

/** A formula as a reader needs it to repeat it by hand. */
export function workingOf(about: Omit<Working, 'inputs'>, figures: Figures, formulas = [about.formula]): Working {
  const names = new Set(formulas.flatMap((text) => namesIn(parseFormula(text))));
  const inputs: Working['inputs'][number][] = [];
  for (const name of names) {
    const { accuracy, ...figure } = figures(name) ?? {};
    if (!('text' in figure)) continue;
    inputs.push({ name, ...figure, ...(accuracy && { accuracy }) });
    for (const other of figure.text.match(/[A-Za-z_][\w.]*/g) ?? [])
      if (!/^[-+]?[\d.,]+\s*\S*$/.test(figure.text)) names.add(other);
  }
  return { ...about, inputs };
}

/** Those of the computed channels, the windows and the metrics. */
export const ownWorkings = (bench: Bench, { windows, metrics }: ProcedureSpec, figures: Figures): Working[] => [
  ...[...bench.computed].map(([name, { formula }]) =>
    workingOf({ of: 'channel', name, formula: formula.text }, figures),
  ),
  ...[...windows].map(([name, spec]) =>
    workingOf(
      { of: 'window', name, formula: spec.text },
      figures,
      conditionsOf(spec).map(({ text }) => text),
    ),
  ),
  ...[...metrics].flatMap(([name, { formula }]) =>
    formula ? workingOf({ of: 'metric', name, formula: formula.text }, figures) : [],
  ),
];
