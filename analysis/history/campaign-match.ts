// Whether a run is the test that a block asks for.

import { roleOf } from '../../core/bench/bench.js';
import { STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { attempt } from '../../core/bench/names.js';
import { type Block, countsStops, type Definitions, procedureIn, type TestPlan } from '../../core/history/test-plan.js';
import type { Result, Working } from '../../core/run/result.js';
import { parseQuantity, sameDimension } from '../../core/units.js';
import type { Test } from '../plan.js';

/** The same energy written in two units differs by its rounding. */
const SAME_SETTING = 1e-3;
/** The same constant written in two units differs by less. */
const SAME_CONSTANT = 1e-9;

const near = (wanted: number, is: number, within = SAME_SETTING) => Math.abs(wanted - is) <= within * Math.abs(wanted);

function sameSetting(wanted: string | undefined, is: string | undefined): boolean {
  if (wanted === is) return true;
  const [a, b] = [wanted, is].map((text) => (text ? attempt(() => parseQuantity(text)) : undefined));
  return a !== undefined && b !== undefined && sameDimension(a.unit, b.unit) && near(a.value, b.value);
}

/** Held against the run's set-up, not its flags: a landing with its energy set lower is not the plan's landing. */
export function matches(plan: TestPlan, block: Block, { bench, procedure, setup, settings }: Result): boolean {
  if (bench.name !== plan.bench.name || bench.rig !== plan.bench.rig || procedure !== procedureIn(plan, block))
    return false;
  const { prescribed } = block;
  const beyondSetup = countsStops(plan, block)
    ? []
    : Object.keys({ ...block.settings, ...settings }).filter((key) => !Object.hasOwn(prescribed, key));
  return (
    beyondSetup.every((key) => sameSetting(block.settings[key], settings[key])) &&
    Object.entries(prescribed).every(([key, wanted]) =>
      typeof wanted === 'number' ? near(wanted, Number(setup[key])) : wanted === setup[key],
    )
  );
}

const keyOf = ({ of, name }: Working) => `${of} ${name}`;
const bare = (formula: string) => formula.replace(/\s+/g, '');

/** The channels, windows and metrics of these names, and all that their formulas name in turn. */
function behind(workings: readonly Working[] = [], roots: readonly string[]): Working[] {
  const defining = workings.filter(({ of }) => of === 'channel' || of === 'window' || of === 'metric');
  const names = new Set(roots);
  for (const name of names) {
    for (const { formula } of defining.filter((one) => one.name === name))
      for (const other of formula.match(/[A-Za-z_]\w*/g) ?? []) names.add(other);
  }
  return defining.filter(({ name }) => names.has(name));
}

/** Undefined where these metrics rest on no formula of the bench file's. */
export function definitionsOf(
  { bench, spec, plan, procedure, windowsBehind }: Test,
  metrics: readonly string[],
): Definitions | undefined {
  const onRigs = [...metrics, ...metrics.flatMap(windowsBehind)].some((name) =>
    spec.kinds.some((kind) => kind === name || procedure.metrics[kind]?.includes(name)),
  );
  // The rig's own events are found and measured on the standard channels, which may be computed.
  const standard = onRigs
    ? [...bench.computed.keys()].filter((name) => STANDARD_CHANNELS.has(roleOf(bench, name)))
    : [];
  const workings = behind(plan.workings, [...metrics, ...metrics.flatMap(windowsBehind), ...standard]).map(
    (working) => ({
      ...working,
      inputs: working.inputs.filter(({ name }) => !Object.hasOwn(procedure.settings.shape, name)),
    }),
  );
  const windows = workings.flatMap(({ of, name }) => (of === 'metric' ? [[name, spec.metrics.get(name)?.window]] : []));
  return workings.length > 0 ? { workings, windows: Object.fromEntries(windows) } : undefined;
}

/** What a block's limits rest on and a run's bench file defines otherwise: by formula, by constant or by window. */
export function redefinedIn({ limits, definitions }: Block, result: Result): string[] {
  const { workings: planned = [], windows = {} } = definitions ?? {};
  const used = behind(result.workings, [...limits.map(({ metric }) => metric), ...planned.map(({ name }) => name)]);
  const isAsPlanned = (working: Working) => {
    const own = used.find((one) => keyOf(one) === keyOf(working));
    return (
      own !== undefined &&
      bare(own.formula) === bare(working.formula) &&
      working.inputs.every(({ name, value }) =>
        own.inputs.some((one) => one.name === name && near(value, one.value, SAME_CONSTANT)),
      )
    );
  };
  const changed = [
    ...planned.filter((working) => !isAsPlanned(working)),
    ...used.filter((working) => !planned.some((one) => keyOf(one) === keyOf(working))),
  ];
  const moved = Object.keys(windows).filter(
    (name) =>
      result.input === 'recording' &&
      result.events.some(({ kind, metrics }) => Object.hasOwn(metrics, name) && kind !== windows[name]),
  );
  return [...new Set([...changed.map(({ name }) => name), ...moved])];
}
