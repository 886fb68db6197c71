import type { z } from 'zod';
import { planOf } from '../../analysis/index.js';
import { metricsOf } from '../../analysis/plan.js';
import { RIGS } from '../../analysis/rigs/index.js';
import { ChoiceError, type Procedure, plottedOn, type Rig } from '../../analysis/rigs/rig.js';
import { procedureOf, termsOf } from '../../analysis/windows/definitions.js';
import { type Bench, sensorsBehind } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { UNIT_SYSTEMS } from '../../core/site/laboratory-schema.js';
import { siSymbol, splitQuantity } from '../../core/units.js';
import { displayUnit } from '../../core/wording/display.js';
import type { BenchInfo, ProcedureInfo, SettingInfo } from '../../dashboards/console/api.js';
import { exampleSettings, faultsOf } from '../../fixtures/simulators/index.js';
import { watchedBench } from './live-channels.js';

// What a form needs is found by asking the rig's own schema and design, so the two cannot disagree.

type Settings = Readonly<Record<string, string>>;

const SI_UNITS = ['', 'm', 'm/s', 'm/s²', 'rad', 'rad/s', 's', 'kg', 'N', 'Pa', 'J', 'W', 'K', 'kg·m²', 'm³/s'];
const NO_SUCH_CHOICE = '?';

function attempt<T>(work: () => T): T | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

const unitOf = (schema: z.ZodType): string | null =>
  schema.safeParse(NO_SUCH_CHOICE).success
    ? null
    : (SI_UNITS.find((unit) => schema.safeParse(`1 ${unit}`).success) ?? null);

const usualUnits = (unit: string): string[] => [
  ...new Set(UNIT_SYSTEMS.flatMap((system) => [1, Infinity].map((size) => displayUnit(unit, size, system).symbol))),
];

function describeSettings(bench: Bench, procedure: string, { settings: { shape } }: Procedure): SettingInfo[] {
  const defaults = bench.procedures.get(procedure)?.settings ?? {};
  const typical = attempt(() => exampleSettings(bench, procedure));
  const examples = typical instanceof InputError ? {} : typical;
  const plan = (settings: Settings) => attempt(() => planOf(bench, procedure, settings));
  // One choice may depend on an earlier one, as an aircraft's conditions do.
  const contexts: Settings[] = [examples];
  return Object.entries(shape).map(([name, schema]) => {
    const written = attempt(() => splitQuantity(defaults[name] ?? '').unit);
    const own = written instanceof InputError || schema.safeParse(NO_SUCH_CHOICE).success ? undefined : written;
    const unit = unitOf(schema) ?? (own ? siSymbol(own) : null);
    const offered = (unit === null ? contexts : []).flatMap((context) => {
      const outcome = plan({ ...context, [name]: NO_SUCH_CHOICE });
      return outcome instanceof ChoiceError && outcome.setting === name ? outcome.choices : [];
    });
    const choices = [...new Set(offered)];
    contexts.push(...choices.map((choice) => ({ ...examples, [name]: choice })));
    const { [name]: example = null, ...others } = examples;
    return {
      name,
      required: example !== null && plan(others) instanceof InputError,
      default: defaults[name] ?? null,
      example,
      choices: choices.length > 0 ? choices : null,
      unit,
      units: unit ? [...new Set([...usualUnits(unit), ...(own?.symbol ? [own.symbol] : [])])] : [],
    };
  });
}

export function describeBench(
  bench: Bench,
  { recorded, simulated }: Pick<BenchInfo, 'recorded' | 'simulated'>,
): BenchInfo {
  const { name, title, rig, trigger } = bench;
  const channels = [...bench.channels].map(([name, { role = null, unit, range = null, active }]) => {
    return { name, role, unit: siSymbol(unit), bench_unit: unit.symbol, range, ...(active === 'low' && { active }) };
  });
  const watched = recorded ? watchedBench(bench) : bench;
  const computed = [...watched.computed].map(([name, { role = null, unit, range = null, formula }]) => {
    const how = { formula: formula.text, inputs: sensorsBehind(watched, name) };
    return { name, role, unit: siSymbol(unit), bench_unit: unit.symbol, range, computed: how };
  });
  const own = [...bench.procedures.keys()].flatMap((name) => termsOf(bench, RIGS.get(rig) as Rig, name) ?? []);
  const terms = own.length > 0 && { terms: Object.assign({}, ...own.reverse()) };
  const procedures = [...bench.procedures.keys()].map((name): ProcedureInfo => {
    const procedure = procedureOf(bench, RIGS.get(rig) as Rig, name);
    const settings = describeSettings(bench, name, procedure);
    const metrics = metricsOf(procedure);
    const plotted = Object.fromEntries(
      metrics.map((metric) => [metric, plottedOn(procedure, metric)]).filter(([, channel]) => channel),
    );
    return { name, settings, metrics, plotted, faults: simulated ? faultsOf(bench, name) : [] };
  });
  const triggerInfo = trigger ? { start: trigger.start.text, procedure: trigger.procedure } : null;
  return {
    name,
    title,
    rig,
    recorded,
    simulated,
    channels: [...channels, ...computed.filter(({ name }) => bench.computed.has(name))],
    derived: computed.filter(({ name }) => !bench.computed.has(name)),
    procedures,
    trigger: triggerInfo,
    ...terms,
  };
}
