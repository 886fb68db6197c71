// The names that a bench file's formulas may use. They are found in the file as it is written, so that every mistake in
// it can be reported at once, each at its own line.
import { InputError, messageOf } from '../errors.js';
import { type Checked, checkFormula, type Scope } from '../formula/check.js';
import {
  alike,
  angleAdvice,
  describe,
  isDifference,
  isThermal,
  type Kind,
  kindOf,
  PURE,
  TRUTH,
} from '../formula/dimension.js';
import { inputsOf } from '../formula/expression.js';
import { MAX_FORMULA_DEPTH } from '../formula/syntax.js';
import { field } from '../schema.js';
import { findUnit, parseUnit, splitQuantity, toSi, type Unit } from '../units.js';
import { isCommand } from './channels.js';

export const isTable = (content: unknown): content is Record<string, unknown> =>
  typeof content === 'object' && content !== null && !Array.isArray(content);

export const entriesOf = (content: unknown): [string, unknown][] => (isTable(content) ? Object.entries(content) : []);

export const ownField = (content: unknown, key: string): unknown =>
  isTable(content) && Object.hasOwn(content, key) ? content[key] : undefined;

/** Undefined where `read` refuses. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The text of `20 cm³/rev`, and of `{ value: 20 cm³/rev, accuracy: … }`. */
export const valueText = (content: unknown): string => String(isTable(content) ? content.value : content);

const NUMBER_FIRST = /^\s*[-−+]?[\d.,]+(e[-+]?\d+)?\s*($|[^\s\d.,*/^+-])/i;

/** A formula, or a plain quantity in any spelling that other keys take, such as `0,6 m` or `5 lbf in`. */
export function checkAmount(text: string, scope: Scope): Checked {
  try {
    return checkFormula(text, scope);
  } catch (error) {
    const isFormula = !NUMBER_FIRST.test(text) || (/\s[-+*/]\s|\(/.test(text) && !attempt(() => splitQuantity(text)));
    if (isFormula || !(error instanceof InputError)) throw error;
    const { number, unit } = splitQuantity(text);
    if (!Number.isFinite(toSi(number, unit))) throw error;
    return { expression: { number: toSi(number, unit) }, kind: kindOf(unit) };
  }
}

const DIFFERENCES = new Map([1, 5 / 9].map((factor, i) => [factor, parseUnit(i === 0 ? 'Δ°C' : 'Δ°F')]));

/** The unit that was declared for a formula, if it fits. A difference of temperatures in °C has no zero of its own. */
export function fittingUnit(unit: Unit, kind: Kind): Unit {
  const declared = kindOf(unit);
  if (!alike(declared, kind) || (declared.zeros === 0 && kind.zeros === 1)) {
    const said = unit.symbol === '' ? 'it has no unit' : `its unit, ${unit.symbol}, is of ${describe(declared)}`;
    throw new InputError(`gives ${describe(kind)}, but ${said}${angleAdvice(kind, declared)}`);
  }
  if (!isDifference(kind) || declared.zeros === 0) return unit;
  return (unit.offset !== 0 && DIFFERENCES.get(unit.factor)) || parseUnit('ΔK');
}

class Circle extends InputError {}

/** Formulas that may name one another. Each is checked once, and a circle of them is refused. */
export class Definitions {
  private readonly known = new Map<string, Checked | InputError>();
  private readonly open: string[] = [];

  constructor(private readonly check: (name: string) => Checked) {}

  /** Throws what is wrong with its own formula. */
  own(name: string): Checked {
    if (this.open.includes(name)) {
      throw new Circle(
        `is in a circle of formulas: ${[...this.open.slice(this.open.indexOf(name)), name].join(' → ')}`,
      );
    }
    if (this.open.length >= MAX_FORMULA_DEPTH)
      throw new Circle(`rests on more than the limit of ${MAX_FORMULA_DEPTH} formulas in a row`);
    if (!this.known.has(name)) {
      this.open.push(name);
      try {
        this.known.set(name, this.check(name));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.known.set(name, error);
      } finally {
        this.open.pop();
      }
    }
    const found = this.known.get(name) as Checked | InputError;
    if (found instanceof InputError) throw found;
    return found;
  }

  /** For a formula that names it. */
  named(name: string): Checked {
    try {
      return this.own(name);
    } catch (error) {
      if (error instanceof Circle || !(error instanceof InputError)) throw error;
      throw new InputError(`names ${name}, which has an error: ${messageOf(error).replace(/^names .*?error: /, '')}`);
    }
  }
}

/** Every quantity under `parameters`, by its path. */
export function parametersIn(content: unknown, path: readonly string[] = []): [string, unknown][] {
  const isFigure = !isTable(content) || (path.length > 0 && 'value' in content && !isTable(content.value));
  if (!isFigure) return entriesOf(content).flatMap(([key, entry]) => parametersIn(entry, [...path, key]));
  return !Array.isArray(content) && attempt(() => splitQuantity(valueText(content))) ? [[path.join('.'), content]] : [];
}

export const isComputed = (channel: unknown): boolean => ownField(channel, 'formula') !== undefined;

/** A scope that looks in `find` first, and then in `outer`. */
export const within = (outer: Scope, names: readonly string[], find: Scope['find']): Scope => ({
  names: [...new Set([...names, ...outer.names])],
  find: (name) => (names.includes(name) ? find(name) : outer.find(name)),
});

export class BenchNames {
  readonly constants: Definitions;
  readonly channels: Definitions;
  /** Constants and the rig's parameters. */
  readonly fixed: Scope;
  readonly channelNames: readonly string[];

  constructor(readonly file: unknown) {
    const [constants, channels] = [field(file, 'constants'), field(file, 'channels')];
    const parameters = new Map(parametersIn(field(file, 'parameters')));
    const parameter = (name: string) => {
      const written = parameters.get(name);
      return written === undefined
        ? undefined
        : { expression: { figure: name }, kind: kindOf(splitQuantity(valueText(written)).unit) };
    };
    this.constants = new Definitions((name) => {
      const written = ownField(constants, name);
      const { expression, kind } = checkAmount(valueText(written), this.fixed);
      // One that is a formula of others is written out, so that their errors are shared.
      return { expression: inputsOf(expression, 'figure').length > 0 ? expression : { figure: name }, kind };
    });
    const rigs: Scope = { names: [...parameters.keys()].filter((name) => !name.includes('.')), find: parameter };
    this.fixed = within(
      rigs,
      entriesOf(constants).map(([name]) => name),
      (name) => this.constants.named(name),
    );
    this.channelNames = entriesOf(channels).map(([name]) => name);
    this.channels = new Definitions((name) => this.checkChannel(name, ownField(channels, name)));
  }

  /** The channels, and what `outer` has. */
  varying(outer = this.fixed): Scope {
    return within(outer, this.channelNames, (name) => this.channels.named(name));
  }

  private checkChannel(name: string, written: unknown): Checked {
    const command = isCommand(String(field(written, 'role') ?? name));
    const unit = findUnit(String(field(written, 'unit') ?? ''));
    if (!isComputed(written))
      return { expression: { channel: name }, kind: command ? TRUTH : unit ? kindOf(unit, true) : PURE };
    const checked = checkFormula(String(field(written, 'formula')), this.varying());
    if (inputsOf(checked.expression, 'channel').length === 0)
      throw new InputError('names no channel; make it a constant');
    if (command && !checked.kind.truth)
      throw new InputError(`gives ${describe(checked.kind)}, but a command needs a comparison`);
    if (unit) fittingUnit(unit, checked.kind);
    return isThermal(checked.kind)
      ? { ...checked, kind: { ...checked.kind, zeros: checked.kind.zeros ?? 1 } }
      : checked;
  }
}
