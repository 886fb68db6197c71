import { type Call, type Expression, isStatistic } from './expression.js';
import { lowpass, rate } from './filters.js';

/** One value for each time, or one for all. NaN is a value that cannot be known. */
export type Column = Float64Array | number;

type Leaf = Exclude<Expression, { number: number }>;
type Operation = (a: number, b: number, c: number) => number;

/** What is compared with an unknown value is unknown. */
const truth =
  (test: (a: number, b: number) => boolean): Operation =>
  (a, b) =>
    Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : Number(test(a, b));

const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => (b === 2 ? a * a : a ** b),
  negative: (a) => -a,
  '<': truth((a, b) => a < b),
  '<=': truth((a, b) => a <= b),
  '>': truth((a, b) => a > b),
  '>=': truth((a, b) => a >= b),
  '==': truth((a, b) => a === b),
  '!=': truth((a, b) => a !== b),
  and: truth((a, b) => a !== 0 && b !== 0),
  or: truth((a, b) => a !== 0 || b !== 0),
  not: truth((a) => a === 0),
  if: (a, b, c) => (Number.isNaN(a) ? a : a === 0 ? c : b),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  hypot: (a, b) => Math.sqrt(a * a + b * b),
  ln: Math.log,
  ...Object.fromEntries(
    (
      [
        'abs',
        'sign',
        'sqrt',
        'exp',
        'log10',
        'round',
        'floor',
        'ceil',
        'tanh',
        'sin',
        'cos',
        'tan',
        'asin',
        'acos',
        'atan',
        'atan2',
      ] as const
    ).map((name) => [name, Math[name]]),
  ),
};

/** One number for all is read as a column of one, in steps of 0. */
const stepped = (column: Column): [Float64Array, number] =>
  typeof column === 'number' ? [Float64Array.of(column), 0] : [column, 1];

/** The four commonest operators have loops of their own, which spares a call for each sample. */
function apply(call: string, [first, second = 0, third = 0]: readonly Column[], length: number): Float64Array {
  const [[a, p], [b, q], [c, r]] = [first, second, third].map(stepped);
  const out = new Float64Array(length);
  if (call === '+') for (let i = 0; i < length; i++) out[i] = a[i * p] + b[i * q];
  else if (call === '-') for (let i = 0; i < length; i++) out[i] = a[i * p] - b[i * q];
  else if (call === '*') for (let i = 0; i < length; i++) out[i] = a[i * p] * b[i * q];
  else if (call === '/') for (let i = 0; i < length; i++) out[i] = a[i * p] / b[i * q];
  else {
    const operation = OPERATIONS[call];
    for (let i = 0; i < length; i++) out[i] = operation(a[i * p], b[i * q], c[i * r]);
  }
  return out;
}

function evaluateCall({ call, args }: Call, time: Float64Array, lookUp: (leaf: Leaf) => Column): Column {
  const values = args.map((arg) => evaluate(arg, time, lookUp));
  const [a, b = 0, c = 0] = values;
  if (call === 'rate') return typeof a === 'number' ? 0 : rate({ time, values: a });
  if (call === 'lowpass') return typeof a === 'number' ? a : lowpass({ time, values: a }, Number(b));
  if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return OPERATIONS[call](a, b, c);
  return apply(call, values, time.length);
}

/** A whole column at a time. `lookUp` gives each channel at `time`, and each figure, metric and statistic. */
export function evaluate(expression: Expression, time: Float64Array, lookUp: (leaf: Leaf) => Column): Column {
  if ('number' in expression) return expression.number;
  return 'call' in expression && !isStatistic(expression) ? evaluateCall(expression, time, lookUp) : lookUp(expression);
}

const NO_TIMES = new Float64Array();

export const evaluateNumber = (expression: Expression, lookUp: (leaf: Leaf) => number): number =>
  Number(evaluate(expression, NO_TIMES, lookUp));
