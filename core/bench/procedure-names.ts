// What one procedure of a bench file can name: its settings, its kinds of event and its metrics.
import { z } from 'zod';
import { InputError } from '../errors.js';
import { type Checked, checkFormula, type Scope } from '../formula/check.js';
import { type Kind, kindIn, kindOf, symbolOf } from '../formula/dimension.js';
import { inputsOf } from '../formula/expression.js';
import type { EventKind } from '../run/result.js';
import { field, parsed, word } from '../schema.js';
import { findUnit, parseQuantity, parseUnit, splitQuantity, type Unit } from '../units.js';
import { findTerm } from '../wording/terms.js';
import { attempt, type BenchNames, Definitions, entriesOf, fittingUnit, ownField, within } from './names.js';
import { WHOLE_RUN } from './own.js';

export interface ProcedureVocabulary {
  readonly settings: z.ZodObject;
  /** The metrics of each kind of event that it finds. */
  readonly metrics: Readonly<Partial<Record<EventKind, readonly string[]>>>;
}

const plainQuantity = (written: unknown) => attempt(() => splitQuantity(String(written)));

/** Settings that a bench file makes up. Each has the dimension of its default, or is a word. */
export const ownSettings = (defaults: unknown): z.ZodObject =>
  z.strictObject(
    Object.fromEntries(
      entriesOf(defaults).map(([name, written]) => {
        const unit = plainQuantity(written)?.unit;
        return [name, unit ? parsed((given) => parseQuantity(given, unit.symbol).value) : word];
      }),
    ),
  );

const listed = (content: unknown): unknown[] => (Array.isArray(content) ? content : [content]);

export class ProcedureNames {
  readonly windows: readonly string[];
  readonly own: readonly string[];
  readonly standard: readonly string[];
  readonly settings: z.ZodObject;
  /** The settings, the constants and the rig's parameters. */
  readonly fixed: Scope;
  readonly varying: Scope;
  private readonly formulas = new Definitions((name) => this.check(name));

  /** `base` is the rig's procedure that it builds on. With `open`, its settings are those that the file gives it. */
  constructor(
    readonly bench: BenchNames,
    private readonly content: unknown,
    readonly base: ProcedureVocabulary,
    open: boolean,
    private readonly standardUnits: (metric: string) => readonly string[],
  ) {
    [this.windows, this.own] = ['windows', 'metrics'].map((key) =>
      entriesOf(field(content, key)).map(([name]) => name),
    );
    this.standard = [...new Set(Object.values(base.metrics).flatMap((names) => names ?? []))];
    const defaults = field(content, 'settings');
    this.settings = open ? ownSettings(defaults) : base.settings;
    const unitOf = (name: string) =>
      open ? plainQuantity(field(defaults, name))?.unit : findUnit(findTerm(name)?.unit ?? '?');
    const numeric = Object.keys(this.settings.shape).filter(unitOf);
    this.fixed = within(bench.fixed, numeric, (name) => ({
      expression: { figure: name },
      kind: kindOf(unitOf(name) as Unit),
    }));
    this.varying = bench.varying(this.fixed);
  }

  /** The kinds of event that have a metric. */
  kindsWith(metric: string): string[] {
    if (this.own.includes(metric)) return [attempt(() => this.windowOf(metric)) ?? WHOLE_RUN];
    return Object.keys(this.base.metrics).filter(
      (kind) => !this.standard.includes(metric) || this.base.metrics[kind]?.includes(metric),
    );
  }

  /** The SI units that a metric may have. None where that cannot be told for another mistake. */
  unitsOf(metric: string): readonly string[] {
    if (this.own.includes(metric)) return [attempt(() => this.siUnitOf(metric)) ?? []].flat();
    return this.standard.includes(metric) ? this.standardUnits(metric) : [];
  }

  /** The rig's kinds of event that anything in the procedure refers to. */
  kindsUsed(): string[] {
    const limits = listed(field(this.content, 'requirements')).map((one) => [field(one, 'metric'), one] as const);
    const predicted = entriesOf(field(this.content, 'predictions')).flatMap(([metric, all]) =>
      listed(all).map((one) => [metric, one] as const),
    );
    const used = [
      ...[...limits, ...predicted].flatMap(
        ([metric, one]) => field(one, 'event') ?? (metric ? this.kindsWith(String(metric)) : []),
      ),
      ...this.own.flatMap((metric) => this.kindsWith(metric)),
    ];
    return Object.keys(this.base.metrics).filter((kind) => used.includes(kind));
  }

  formulaOf(metric: string): Checked {
    return this.formulas.own(metric);
  }

  writtenUnit(metric: string): string {
    return String(field(this.written(metric), 'unit') ?? '');
  }

  unitOf(metric: string): Unit {
    const unit = parseUnit(this.writtenUnit(metric));
    return this.hasFormula(metric) ? fittingUnit(unit, this.formulaOf(metric).kind) : unit;
  }

  siUnitOf(metric: string): string {
    const unit = this.unitOf(metric);
    const symbol = symbolOf(kindOf(unit, true));
    // A torque and an energy have one dimension, and only the declared unit tells them apart.
    if (symbol === 'N·m' && /J|W/.test(unit.symbol)) return 'J';
    return unit.symbol === '%' ? '1' : symbol;
  }

  /** With none given, it is that of the metrics that it names, or else the whole run. */
  windowOf(metric: string): string {
    const given = field(this.written(metric), 'window');
    if (given !== undefined || !this.hasFormula(metric)) return String(given ?? WHOLE_RUN);
    const named = inputsOf(this.formulaOf(metric).expression, 'metric').map((name) => this.kindsWith(name)[0]);
    const windows = [...new Set(named)].filter((window) => window !== WHOLE_RUN);
    return windows.length === 1 ? windows[0] : (windows.find((window) => !this.isSingle(window)) ?? WHOLE_RUN);
  }

  /** Refuses a metric of another window, unless there is only one of that. */
  checkReach(metric: string): void {
    const window = this.windowOf(metric);
    for (const other of inputsOf(this.formulaOf(metric).expression, 'metric')) {
      const kinds = this.kindsWith(other);
      if (kinds.includes(window) || this.isSingle(kinds[0])) continue;
      throw new InputError(
        `names ${other}, which is measured on each ${kinds[0]}, not on ${window}; a metric can name those of its own window, of the run, and of a window with "expect: 1"`,
      );
    }
  }

  private isSingle(window: string): boolean {
    return window === WHOLE_RUN || field(ownField(field(this.content, 'windows'), window), 'expect') === 1;
  }

  private written(metric: string): unknown {
    return ownField(field(this.content, 'metrics'), metric);
  }

  private hasFormula(metric: string): boolean {
    return field(this.written(metric), 'formula') !== undefined;
  }

  private kindOfMetric(name: string): Kind {
    if (this.own.includes(name)) {
      return this.hasFormula(name) ? this.formulas.named(name).kind : kindOf(this.unitOf(name), true);
    }
    const [unit, other] = this.standardUnits(name);
    if (other)
      throw new InputError(
        `names ${name}, which may be in ${unit} or ${other}; declare the speed or the position under channels`,
      );
    return kindIn(unit);
  }

  private check(metric: string): Checked {
    const formula = String(field(this.written(metric), 'formula'));
    // A metric may have its channel's name, as in `pressure: mean(pressure)`.
    const metrics = within(this.fixed, [...this.own, ...this.standard], (name) => ({
      expression: { metric: name },
      kind: this.kindOfMetric(name),
    }));
    return checkFormula(formula, { ...metrics, overWindow: this.varying });
  }
}
