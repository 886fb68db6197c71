import type { Amount, Bench, ProcedureSpec, RequirementSpec } from '../core/bench/bench.js';
import { attempt } from '../core/bench/names.js';
import { InputError, quote } from '../core/errors.js';
import { evaluateNumber } from '../core/formula/evaluate.js';
import { didYouMean } from '../core/near-name.js';
import type { Part } from '../core/parts/part.js';
import { type Finding, finding } from '../core/run/findings.js';
import type { Marks } from '../core/run/marks.js';
import {
  type Direction,
  type EventKind,
  type Limits,
  type OwnDefinitions,
  type Plan,
  RESULT_VERSION,
  type Setup,
  type Working,
} from '../core/run/result.js';
import { validate } from '../core/schema.js';
import { findUnit, type Quantity, siSymbol, splitQuantity } from '../core/units.js';
import { findTerm, metricUnit } from '../core/wording/terms.js';
import { constantOf } from './measuring/constants.js';
import { type Estimate, exact } from './measuring/estimate.js';
import { RIGS } from './rigs/index.js';
import type { Design, Procedure, Rig } from './rigs/rig.js';
import { type Figures, metricsBehind, ownWorkings, procedureOf, termsOf, workingOf } from './windows/definitions.js';

/** Which test is meant. */
export interface TestOptions {
  /** Absent: the bench's first. */
  readonly procedure?: string;
  /** The procedure's parameters, with their units: `{ load: '3500N' }`. */
  readonly settings?: Readonly<Record<string, string>>;
  /** An engineer's word on how to read the recording. */
  readonly marks?: Marks;
}

export interface Requirement extends Limits {
  readonly kinds: readonly EventKind[];
  /** It names no event, so as a limit on a peak it holds for every sample. */
  readonly throughout: boolean;
}

export interface Prediction extends Quantity {
  readonly metric: string;
  readonly kind: EventKind;
  readonly direction?: Direction;
  /** In its metric's list of predictions, if it has one. */
  readonly place?: number;
  readonly band: number;
  readonly binding: boolean;
}

/** Everything that is settled before there is any data. */
export interface Test {
  readonly bench: Bench;
  readonly rig: Rig;
  readonly procedure: Procedure;
  readonly spec: ProcedureSpec;
  readonly settings: Readonly<Record<string, string>>;
  readonly design: Design;
  readonly requirements: readonly Requirement[];
  readonly predictions: readonly Prediction[];
  readonly plan: Plan;
  readonly definitions: OwnDefinitions;
  /** In a part of a long test: its place, and the metrics that no part can measure. */
  readonly part?: Part & { readonly unmeasured: readonly string[] };
  readonly mostEvents?: number;
  /** A setting, a constant or a rig's parameter that a formula names. */
  figureOf(name: string): Estimate | undefined;
  /** A metric's SI unit. */
  unitOf(metric: string, rotary?: boolean): string;
  /** Those of the bench file's windows that a metric rests on. */
  windowsBehind(metric: string): string[];
}

const BINDING = { en: 'Design prediction, made binding', es: 'Predicción de diseño, declarada vinculante' };

export const kindsOf = ({ metrics }: Procedure, metric?: string): EventKind[] =>
  (Object.keys(metrics) as EventKind[]).filter((kind) => metric === undefined || metrics[kind]?.includes(metric));

/** A limit that names no event holds for a snub only if no other kind has its metric. */
export function judgedKinds(procedure: Procedure, metric: string): EventKind[] {
  const kinds = kindsOf(procedure, metric);
  return kinds.length > 1 ? kinds.filter((kind) => kind !== 'snub') : kinds;
}

export const metricsOf = ({ metrics }: Procedure): string[] => [
  ...new Set(Object.values(metrics).flatMap((names) => names ?? [])),
];

function parseSettings(procedure: Procedure, name: string, settings: Readonly<Record<string, string>>) {
  const outcome = validate(procedure.settings, settings);
  if ('value' in outcome) return outcome.value;
  const known = Object.keys(procedure.settings.shape);
  const lines = outcome.problems.map(({ path: [key], message }) =>
    known.includes(String(key))
      ? `--set ${String(key)}: ${message}`
      : `procedure ${name} has no setting ${quote(String(key))}; it takes ${known.join(', ') || 'none'}`,
  );
  throw new InputError(lines.join('\n'));
}

function applies({ when }: RequirementSpec, procedure: Procedure, actual: Readonly<Record<string, unknown>>): boolean {
  const wanted = procedure.settings.partial().parse(when);
  return Object.keys(when).every((key) => {
    const [want, is] = [wanted[key], actual[key]];
    if (typeof want === 'number') return Math.abs(want - Number(is)) <= 1e-3 * Math.abs(want);
    return String(want).toLowerCase() === String(is).toLowerCase();
  });
}

/** A requirement whose `when` no test can meet is most likely misspelt, and a run must not pass for want of it. */
export function unmeetableWhens(bench: Bench, spec: ProcedureSpec): Finding[] {
  const rig = RIGS.get(bench.rig);
  const choices = rig?.choices?.(rig.parameters.parse(bench.parameters)) ?? {};
  return spec.requirements.flatMap(({ metric, when }) =>
    Object.entries(when).flatMap(([setting, value]) => {
      const names = choices[setting];
      if (!names || names.some((name) => name.toLowerCase() === value.toLowerCase())) return [];
      const details = { term: metric, setting, value, choices: names.join(', ') };
      return finding('when-unknown', { effect: 'inconclusive', details });
    }),
  );
}

/** A test's settings that are numbers, as given or as its design settled them, and then the bench's constants. */
function figuresOf(
  bench: Bench,
  given: Test['settings'],
  settled: Readonly<Record<string, unknown>>,
  names: readonly string[],
): Figures {
  return (name) => {
    const value = settled[name];
    if (!names.includes(name)) return bench.constants.get(name);
    if (typeof value !== 'number') return undefined;
    const unit =
      (given[name] && attempt(() => splitQuantity(given[name]).unit)) || findUnit(findTerm(name)?.unit ?? '');
    return { value, unit: unit ? siSymbol(unit) : '', text: given[name] ?? `${value} ${unit?.symbol ?? ''}`.trim() };
  };
}

/** Works out limits and predictions for one test, and keeps how. */
class Amounts {
  readonly workings: Working[] = [];

  constructor(
    private readonly figures: Figures,
    private readonly unitOf: Test['unitOf'],
  ) {}

  of(amount: Amount, about: Pick<Working, 'of' | 'name' | 'direction'>): Quantity {
    // A pure number may be a share, which only its metric can tell.
    const unit = amount.unit || this.unitOf(about.name);
    if (!amount.formula) return { value: amount.value, unit };
    const { text, expression } = amount.formula;
    const value = evaluateNumber(expression, (leaf) => {
      const name = 'figure' in leaf ? leaf.figure : '';
      const figure = this.figures(name);
      if (!figure)
        throw new InputError(`${quote(text)}, for ${about.name}, needs the setting ${name}; give it with --set`);
      return figure.value;
    });
    if (!Number.isFinite(value))
      throw new InputError(`${quote(text)}, for ${about.name}, has no finite value with these settings`);
    const { direction, ...rest } = about;
    this.workings.push(
      workingOf({ ...rest, ...(direction && { direction }), formula: text, value: { value, unit } }, this.figures),
    );
    return { value, unit };
  }
}

function predictionsOf(
  { bench, rig, procedure, spec, design }: Pick<Test, 'bench' | 'rig' | 'procedure' | 'spec' | 'design'>,
  amounts: Amounts,
): Prediction[] {
  return [...new Set([...Object.keys(design.predictions), ...spec.predictions.keys()])].flatMap((metric) => {
    const first = spec.predictions.get(metric);
    return [first, ...(first?.others ?? [])].map((one, place) => {
      const { value, event, direction, band = bench.predictionBand, binding = false } = one ?? {};
      const modelled = design.predictions[metric];
      if (!value && modelled === undefined) {
        throw new InputError(
          `bench ${bench.name}: the rig does not predict ${metric}, so its prediction needs a value`,
        );
      }
      const quantity = value
        ? amounts.of(value, { of: 'prediction', name: metric, direction })
        : { value: modelled, unit: metricUnit(metric, rig.rotary) };
      const kind = event ?? kindsOf(procedure, metric)[0];
      return { metric, ...quantity, kind, direction, place: first?.others && place, band, binding };
    });
  });
}

function bindingRequirement({ metric, unit, value, band, kind, direction }: Prediction): Requirement {
  const margin = band * Math.abs(value);
  return {
    metric,
    unit,
    min: value - margin,
    max: value + margin,
    source: BINDING,
    project_default: false,
    ...(direction && { direction }),
    kinds: [kind],
    throughout: false,
  };
}

function statedRequirement(spec: RequirementSpec, procedure: Procedure, amounts: Amounts): Requirement {
  const { metric, source, projectDefault, event, direction } = spec;
  const [min, max] = (['min', 'max'] as const).map(
    (of) => spec[of] && amounts.of(spec[of], { of, name: metric, direction }),
  );
  if (min && max && min.value > max.value)
    throw new InputError(`with these settings, the min of ${metric} is above its max`);
  return {
    metric,
    unit: (min ?? max)?.unit ?? '',
    min: min?.value ?? null,
    max: max?.value ?? null,
    source,
    project_default: projectDefault,
    ...(direction && { direction }),
    kinds: event ? [event] : judgedKinds(procedure, metric),
    throughout: !event && !direction,
  };
}

/** The first of a metric's list keeps the bare name. */
function keyed(predictions: readonly Prediction[]): Plan['predictions'] {
  const found: Record<string, Plan['predictions'][string]> = {};
  for (const { metric, value, unit, direction, place = 0 } of predictions) {
    const key = [metric, ...(direction ? [`${direction}.${metric}`] : [])].find((one) => !(one in found));
    found[key ?? `${place + 1}.${metric}`] = { value, unit, ...(direction && { direction }) };
  }
  return found;
}

const defined = (setup: Partial<Setup>): Setup =>
  Object.fromEntries(
    Object.entries(setup).filter((entry): entry is [string, string | number] => entry[1] !== undefined),
  );

export function prepareTest(bench: Bench, options: TestOptions): Test {
  const names = [...bench.procedures.keys()];
  const name = options.procedure ?? names[0];
  const [rig, spec] = [RIGS.get(bench.rig), bench.procedures.get(name)];
  if (!rig || !spec)
    throw new InputError(
      `bench ${bench.name} has no procedure ${quote(name)}; it has ${names.join(', ')}${didYouMean(name, names)}`,
    );
  const procedure = procedureOf(bench, rig, name);
  const settings = { ...spec.settings, ...options.settings };
  const parsed = parseSettings(procedure, name, settings);
  const design = procedure.design(rig.parameters.parse(bench.parameters), parsed);
  const setup = defined(design.setup);

  const settled = { ...design.implied, ...parsed, ...setup };
  const settingNames = Object.keys(procedure.settings.shape).filter(
    (one) => !bench.constants.has(one) || typeof settled[one] === 'number',
  );
  const figures = figuresOf(bench, settings, settled, settingNames);
  const unitOf: Test['unitOf'] = (metric, rotary) => spec.metrics.get(metric)?.siUnit ?? metricUnit(metric, rotary);
  const amounts = new Amounts(figures, unitOf);

  const predictions = predictionsOf({ bench, rig, procedure, spec, design }, amounts);
  const stated = spec.requirements
    .filter((requirement) => applies(requirement, procedure, settled))
    .map((requirement) => statedRequirement(requirement, procedure, amounts));
  const [terms, workings] = [termsOf(bench, rig, name), [...ownWorkings(bench, spec, figures), ...amounts.workings]];
  const definitions = {
    ...(terms && { terms }),
    ...(workings.length > 0 && { workings }),
    ...(spec.curves.length > 0 && { curves: spec.curves }),
  };
  const requirements = [...stated, ...predictions.filter(({ binding }) => binding).map(bindingRequirement)];

  const plan: Plan = {
    version: RESULT_VERSION,
    bench: { name: bench.name, title: bench.title, rig: bench.rig },
    procedure: name,
    setup,
    alternatives: design.alternatives?.map(defined) ?? [],
    predictions: keyed(predictions),
    requirements: requirements.map(({ kinds, throughout, ...limits }) => limits),
    conditions:
      design.conditions?.map((condition) => ({ ...condition, unit: metricUnit(condition.metric, rig.rotary) })) ?? [],
    ...definitions,
  };
  return {
    ...{ bench, rig, procedure, spec, settings, design, requirements, predictions, plan, definitions, unitOf },
    figureOf(figure) {
      const setting = settingNames.includes(figure) ? figures(figure) : undefined;
      return setting ? exact(setting.value) : constantOf(bench, figure);
    },
    windowsBehind: (metric) => metricsBehind(spec, metric).flatMap((one) => spec.metrics.get(one)?.window ?? []),
  };
}

/** The set-up and the predictions for a test. An InputError says what is wrong with the procedure or its settings. */
export function planOf(bench: Bench, procedure?: string, settings?: TestOptions['settings']): Plan {
  return prepareTest(bench, { procedure, settings }).plan;
}
