// Gives a formula's names their meaning, and holds its dimensions to the rules.
import { InputError, quote } from '../errors.js';
import { toSi } from '../units.js';
import {
  ANGLE,
  alike,
  angleAdvice,
  describe,
  isThermal,
  type Kind,
  kindIn,
  kindOf,
  PURE,
  TIME,
  TRUTH,
  times,
} from './dimension.js';
import { evaluateNumber } from './evaluate.js';
import { type Expression, inputsOf, partsOf, STATISTICS } from './expression.js';
import { COMPARISONS, parseFormula, type Syntax } from './syntax.js';

/** With the constants and computed channels that it names written out. */
export const MAX_FORMULA_PARTS = 1000;

export interface Checked {
  readonly expression: Expression;
  readonly kind: Kind;
}

export interface Scope {
  /** Undefined for a name that it does not know. */
  find(name: string): Checked | undefined;
  /** For the message about an unknown name. */
  readonly names: readonly string[];
  /** Where statistics may be taken: the scope of the formula inside one. */
  readonly overWindow?: Scope;
}

const BUILT_IN = new Map<string, Checked>([
  ['pi', { expression: { number: Math.PI }, kind: PURE }],
  ['rad', { expression: { number: 1 }, kind: ANGLE }],
  ['rev', { expression: { number: 2 * Math.PI }, kind: ANGLE }],
]);

export const isReserved = (name: string): boolean => BUILT_IN.has(name) || ['and', 'or', 'not'].includes(name);

function need(what: string, found: Kind, wanted: Kind): void {
  if (alike(found, wanted)) return;
  throw new InputError(`${what} needs ${describe(wanted)}, and has ${describe(found)}${angleAdvice(found, wanted)}`);
}

function common(verb: string, [a, ...others]: readonly Kind[], sameZeros = true): Kind {
  for (const b of others) {
    const mixed = sameZeros && isThermal(a) && (a.zeros ?? b.zeros) !== (b.zeros ?? a.zeros);
    if (alike(a, b) && !mixed) continue;
    const advice = alike(a, b)
      ? '; a difference of temperatures is not a temperature, so write it in K'
      : angleAdvice(a, b);
    throw new InputError(`${verb} ${describe(a)} and ${describe(b)}${advice}`);
  }
  return { powers: a.powers, zeros: [a, ...others].find(({ zeros }) => zeros !== undefined)?.zeros };
}

/** Undefined where it depends on anything but plain numbers. */
const fixed = ({ expression }: Checked): number | undefined =>
  partsOf(expression).every((part) => 'number' in part || ('call' in part && part.args.length > 0))
    ? evaluateNumber(expression, () => Number.NaN)
    : undefined;

function sumOf(sign: 1 | -1, [a, b]: readonly Checked[]): Kind {
  const { powers } = common(sign > 0 ? 'adds' : 'subtracts', [a.kind, b.kind], false);
  const unknown = a.kind.zeros === undefined && b.kind.zeros === undefined;
  return { powers, zeros: unknown ? undefined : (a.kind.zeros ?? 0) + sign * (b.kind.zeros ?? 0) };
}

/** A share of a temperature keeps count, so that (a + b) / 2 is a temperature. */
function productOf(power: 1 | -1, [a, b]: readonly Checked[]): Kind {
  const kind = times(a.kind, b.kind, power);
  const [thermal, other] = isThermal(a.kind) ? [a, b] : [b, a];
  if (!isThermal(kind) || !isThermal(thermal.kind)) return kind;
  const { zeros } = thermal.kind;
  return { ...kind, zeros: zeros && Number((zeros * (fixed(other) ?? 1) ** power).toFixed(6)) };
}

function powerOf([base, exponent]: readonly Checked[]): Kind {
  need('an exponent', exponent.kind, PURE);
  const power = alike(base.kind, PURE) ? 1 : fixed(exponent);
  if (power === undefined || !Number.isFinite(power)) {
    throw new InputError(`raises ${describe(base.kind)} to a power that is not a plain number`);
  }
  return times(PURE, base.kind, power);
}

function logic(args: readonly Checked[]): Kind {
  const wrong = args.find(({ kind }) => !kind.truth);
  if (wrong) throw new InputError(`needs a comparison or a command, and has ${describe(wrong.kind)}`);
  return TRUTH;
}

type Rule = readonly [arity: number, kindOf: (args: readonly Checked[], name: string) => Kind];

const from = (takes: Kind, gives: Kind): Rule => [
  1,
  ([{ kind }], name) => {
    need(name, kind, takes);
    return gives;
  },
];
const each = (names: readonly string[], rule: Rule) => names.map((name) => [name, rule] as const);
const level: Rule = [1, ([{ kind }]) => ({ powers: kind.powers, zeros: kind.zeros })];
const perTime: Rule = [1, ([{ kind }]) => times(kind, TIME, -1)];
const kinds = (args: readonly Checked[]) => args.map(({ kind }) => kind);

const FUNCTIONS = new Map<string, Rule>([
  ['+', [2, (args) => sumOf(1, args)]],
  ['-', [2, (args) => sumOf(-1, args)]],
  ['*', [2, (args) => productOf(1, args)]],
  ['/', [2, (args) => productOf(-1, args)]],
  ['^', [2, powerOf]],
  ['negative', [1, ([{ kind }]) => ({ powers: kind.powers, zeros: kind.zeros && -kind.zeros })]],
  ...each(COMPARISONS, [2, (args) => common('compares', kinds(args)) && TRUTH]),
  ...each(['and', 'or'], [2, logic]),
  ['not', [1, logic]],
  ['if', [3, ([condition, ...ways]) => logic([condition]) && common('chooses between', kinds(ways))]],
  ['abs', level],
  ['sign', [1, () => PURE]],
  ['sqrt', [1, ([{ kind }]) => times(PURE, kind, 0.5)]],
  ...each(['min', 'max', 'hypot'], [2, (args) => common('compares', kinds(args))]),
  ...each(['exp', 'ln', 'log10', 'round', 'floor', 'ceil', 'tanh'], from(PURE, PURE)),
  ...each(['sin', 'cos', 'tan'], from(ANGLE, PURE)),
  ...each(['asin', 'acos', 'atan'], from(PURE, ANGLE)),
  ['atan2', [2, (args) => common('compares', kinds(args)) && ANGLE]],
  ['rate', perTime],
  [
    'lowpass',
    [
      2,
      ([signal, cut], name) => {
        need(name, cut.kind, kindIn('Hz'));
        if (inputsOf(cut.expression, 'channel').length > 0 || (fixed(cut) ?? 1) <= 0)
          throw new InputError('lowpass needs a fixed frequency above zero');
        return level[1]([signal], name);
      },
    ],
  ],
]);

const OVER_WINDOW = new Map<string, Rule>([
  ...each(['mean', 'min', 'max', 'rms', 'first', 'last'], level),
  ['sd', [1, ([{ kind }]) => times(kind, PURE)]],
  ['slope', perTime],
  ['integral', [1, ([{ kind }]) => times(kind, TIME)]],
  ['duration', [0, () => TIME]],
]);

function unknownName(name: string, scope: Scope): InputError {
  if (scope.overWindow?.find(name)) {
    return new InputError(`${name} varies over the window; take a statistic of it, such as mean(${name})`);
  }
  return new InputError(`${quote(name)} is not a name here; there are ${scope.names.join(', ') || 'none'}`);
}

function checkCall(call: string, given: readonly Syntax[], scope: Scope): Checked {
  const statistic = OVER_WINDOW.has(call) && !(FUNCTIONS.has(call) && given.length > 1);
  const rule = (statistic ? OVER_WINDOW : FUNCTIONS).get(call);
  if (!rule) {
    const known = [...FUNCTIONS.keys(), ...STATISTICS].filter((name) => /^[a-z]/.test(name) && !isReserved(name));
    throw new InputError(`${quote(call)} is not a function; there are ${[...new Set(known)].join(', ')}`);
  }
  const inner = statistic ? scope.overWindow : scope;
  if (!inner)
    throw new InputError(`${call} is taken over a window, so it belongs in a metric, and not inside another such`);
  const [arity, kindOfCall] = rule;
  // min(a, b, c) is min(min(a, b), c).
  const many = ['min', 'max', 'hypot'].includes(call) && given.length > 2;
  const written = many ? [{ call, args: given.slice(0, -1) }, ...given.slice(-1)] : given;
  if (written.length !== arity) throw new InputError(`${call} takes ${arity} in its brackets, and has ${given.length}`);
  const args = written.map((arg) => check(arg, inner));
  if (
    (statistic || call === 'rate' || call === 'lowpass') &&
    args[0] &&
    inputsOf(args[0].expression, 'channel').length === 0
  ) {
    throw new InputError(`${call} needs a channel in its brackets`);
  }
  if ((call === 'rate' || call === 'lowpass') && scope.overWindow) {
    throw new InputError(`${call} gives a curve, so put it inside a statistic, as in max(${call}(…))`);
  }
  const expression = { call, args: args.map((arg) => arg.expression) };
  if (partsOf(expression).length > MAX_FORMULA_PARTS) {
    throw new InputError(`has more than the limit of ${MAX_FORMULA_PARTS} parts, with all that it names written out`);
  }
  return { expression, kind: kindOfCall(args, call) };
}

function check(tree: Syntax, scope: Scope): Checked {
  if ('call' in tree) return checkCall(tree.call, tree.args, scope);
  if ('name' in tree) {
    const found = BUILT_IN.get(tree.name) ?? scope.find(tree.name);
    if (!found) throw unknownName(tree.name, scope);
    return found;
  }
  const number = toSi(tree.number, tree.unit);
  if (!Number.isFinite(number)) throw new InputError('has a number that is too large; check its exponent');
  return { expression: { number }, kind: kindOf(tree.unit) };
}

export function checkFormula(text: string, scope: Scope): Checked {
  const checked = check(parseFormula(text), scope);
  if (isThermal(checked.kind) && ![0, 1, undefined].includes(checked.kind.zeros)) {
    throw new InputError('is neither a temperature nor a difference of two; write a difference in K, as in t + 5 K');
  }
  return checked;
}

/** A formula that is true or false. A command alone is one. */
export function checkCondition(text: string, scope: Scope): Checked {
  const checked = checkFormula(text, scope);
  logic([checked]);
  if (inputsOf(checked.expression, 'channel').length === 0)
    throw new InputError('names no channel, so it never changes');
  return checked;
}
