import type { Bench, ProcedureSpec, RequirementSpec } from '../core/bench/bench.js';
import { InputError, quote } from '../core/errors.js';
import { type Finding, finding } from '../core/run/findings.js';
import type { Marks } from '../core/run/marks.js';
import { type EventKind, type Limits, type Plan, RESULT_VERSION, type Setup } from '../core/run/result.js';
import { validate } from '../core/schema.js';
import type { Quantity } from '../core/units.js';
import { metricUnit } from '../core/wording/terms.js';
import { RIGS } from './rigs/index.js';
import type { Design, Procedure, Rig } from './rigs/rig.js';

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
}

const BINDING = { en: 'Design prediction, made binding', es: 'Predicción de diseño, declarada vinculante' };

export const kindsOf = ({ metrics }: Procedure, metric?: string): EventKind[] =>
  (Object.keys(metrics) as EventKind[]).filter((kind) => metric === undefined || metrics[kind]?.includes(metric));

/** A limit that names no event holds for a snub only if no other kind has its metric. */
function judgedKinds(procedure: Procedure, metric: string): EventKind[] {
  const kinds = kindsOf(procedure, metric);
  return kinds.length > 1 ? kinds.filter((kind) => kind !== 'snub') : kinds;
}

export const metricsOf = ({ metrics }: Procedure): string[] => [...new Set(Object.values(metrics).flat())];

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

function predictionsOf(
  bench: Bench,
  rig: Rig,
  procedure: Procedure,
  spec: ProcedureSpec,
  design: Design,
): Prediction[] {
  return [...new Set([...Object.keys(design.predictions), ...spec.predictions.keys()])].map((metric) => {
    const { value, event, band = bench.predictionBand, binding = false } = spec.predictions.get(metric) ?? {};
    const modelled = design.predictions[metric];
    if (!value && modelled === undefined) {
      throw new InputError(`bench ${bench.name}: the rig does not predict ${metric}, so its prediction needs a value`);
    }
    const quantity = value
      ? { ...value, unit: value.unit || metricUnit(metric) }
      : { value: modelled, unit: metricUnit(metric, rig.rotary) };
    return { metric, ...quantity, kind: event ?? kindsOf(procedure, metric)[0], band, binding };
  });
}

function bindingRequirement({ metric, unit, value, band, kind }: Prediction): Requirement {
  const margin = band * Math.abs(value);
  return {
    metric,
    unit,
    min: value - margin,
    max: value + margin,
    source: BINDING,
    project_default: false,
    kinds: [kind],
    throughout: false,
  };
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
    throw new InputError(`bench ${bench.name} has no procedure ${quote(name)}; it has ${names.join(', ')}`);
  const procedure = rig.procedures[name];
  const settings = { ...spec.settings, ...options.settings };
  const parsed = parseSettings(procedure, name, settings);
  const design = procedure.design(rig.parameters.parse(bench.parameters), parsed);
  const setup = defined(design.setup);

  const predictions = predictionsOf(bench, rig, procedure, spec, design);
  const stated = spec.requirements
    .filter((requirement) => applies(requirement, procedure, { ...design.implied, ...parsed, ...setup }))
    .map(
      ({ metric, min, max, source, projectDefault, event }): Requirement => ({
        metric,
        // A pure number may be a share, which only its metric can tell.
        unit: (min ?? max)?.unit || metricUnit(metric),
        min: min?.value ?? null,
        max: max?.value ?? null,
        source,
        project_default: projectDefault,
        kinds: event ? [event] : judgedKinds(procedure, metric),
        throughout: !event,
      }),
    );
  const requirements = [...stated, ...predictions.filter(({ binding }) => binding).map(bindingRequirement)];

  const plan: Plan = {
    version: RESULT_VERSION,
    bench: { name: bench.name, title: bench.title, rig: bench.rig },
    procedure: name,
    setup,
    alternatives: design.alternatives?.map(defined) ?? [],
    predictions: Object.fromEntries(predictions.map(({ metric, value, unit }) => [metric, { value, unit }])),
    requirements: requirements.map(({ kinds, throughout, ...limits }) => limits),
    conditions:
      design.conditions?.map((condition) => ({ ...condition, unit: metricUnit(condition.metric, rig.rotary) })) ?? [],
  };
  return { bench, rig, procedure, spec, settings, design, requirements, predictions, plan };
}

/** The set-up and the predictions for a test. An InputError says what is wrong with the procedure or its settings. */
export function planOf(bench: Bench, procedure?: string, settings?: TestOptions['settings']): Plan {
  return prepareTest(bench, { procedure, settings }).plan;
}
