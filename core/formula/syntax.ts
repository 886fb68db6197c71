// A formula's text as a tree. Nothing here, or anywhere, is evaluated as JavaScript.
import { InputError, quote } from '../errors.js';
import { findUnit, parseUnit, type Unit } from '../units.js';

export const MAX_FORMULA_LENGTH = 1000;
export const MAX_FORMULA_DEPTH = 50;

/** An operator is a call too: `a + b` calls `+`, and `-a` calls `negative`. */
export type Syntax =
  | { readonly number: number; readonly unit: Unit }
  | { readonly name: string }
  | { readonly call: string; readonly args: readonly Syntax[] };

export const COMPARISONS = ['<=', '>=', '==', '!=', '<', '>'];
export const KEYWORDS = ['and', 'or', 'not'];

const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/iy;
/** With no blank inside it: `L/min`, `m/s^2`, `N·m`. */
const UNIT = /[\p{L}°º%][\p{L}°²³·⋅]*(?:\^-?\d|\d)?(?:[/·⋅][\p{L}°][\p{L}°²³]*(?:\^-?\d|\d)?)*(?![\w(])/uy;
/** A rig's parameter is named by its path: `configurations.II.inertia`. */
const NAME = /[A-Za-z_]\w*(?:\.\w+)*/y;
const SIGN = /<=|>=|==|!=|[-+*/^<>(),²³]/y;
const BLANKS = /\s*/y;
/** What a word processor makes of the signs. */
const TYPESET: Readonly<Record<string, string>> = { '−': '-', '×': '*', '≤': '<=', '≥': '>=', '≠': '!=', π: 'pi' };
const PURE = parseUnit('');

class Parser {
  private at = 0;
  private nesting = 0;

  constructor(private readonly text: string) {}

  whole(): Syntax {
    const tree = this.either();
    this.take(BLANKS);
    if (this.at === this.text.length) return tree;
    const comma = /^,\d/.test(this.text.slice(this.at));
    throw this.unexpected(comma ? 'a decimal point, not a comma' : 'an operator such as * or +');
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  /** The next word or sign, if it is one of these. */
  private accept(...wanted: string[]): string | undefined {
    const before = this.at;
    this.take(BLANKS);
    const found = this.take(SIGN) ?? this.take(NAME);
    if (found !== undefined && wanted.includes(found)) return found;
    this.at = before;
    return undefined;
  }

  private unexpected(wanted: string): InputError {
    const rest = this.text.slice(this.at).trim();
    return new InputError(`needs ${wanted} ${rest === '' ? 'at its end' : `at ${quote(rest)}`}`);
  }

  private nested(read: () => Syntax): Syntax {
    if (++this.nesting > MAX_FORMULA_DEPTH)
      throw new InputError(`is nested deeper than the limit of ${MAX_FORMULA_DEPTH}`);
    const tree = read();
    this.nesting--;
    return tree;
  }

  private chain(signs: readonly string[], operand: () => Syntax): Syntax {
    let tree = operand();
    for (let call = this.accept(...signs); call; call = this.accept(...signs)) tree = { call, args: [tree, operand()] };
    return tree;
  }

  private either(): Syntax {
    return this.chain(['or'], () => this.chain(['and'], () => this.negation()));
  }

  private negation(): Syntax {
    if (this.accept('not')) return { call: 'not', args: [this.nested(() => this.negation())] };
    const left = this.sum();
    const call = this.accept(...COMPARISONS);
    if (!call) return left;
    const tree = { call, args: [left, this.sum()] };
    if (this.accept(...COMPARISONS)) throw new InputError('has two comparisons in a row; join them with "and"');
    return tree;
  }

  private sum(): Syntax {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.signed()));
  }

  private signed(): Syntax {
    const sign = this.accept('-', '+');
    if (!sign) return this.power();
    const operand = this.nested(() => this.signed());
    if (sign === '+') return operand;
    // -5 °C is a temperature, and not the negative of one.
    return 'number' in operand ? { ...operand, number: -operand.number } : { call: 'negative', args: [operand] };
  }

  private power(): Syntax {
    const base = this.atom();
    const sign = this.accept('^', '²', '³');
    if (!sign) return base;
    const exponent = sign === '^' ? this.nested(() => this.signed()) : { number: sign === '²' ? 2 : 3, unit: PURE };
    return { call: '^', args: [base, exponent] };
  }

  private atom(): Syntax {
    if (this.accept('(')) return this.closed(this.nested(() => this.either()));
    this.take(BLANKS);
    const number = this.take(NUMBER);
    if (number !== undefined) return { number: Number(number), unit: this.unit() };
    const before = this.at;
    const name = this.take(NAME);
    if (name === undefined || KEYWORDS.includes(name)) {
      this.at = before;
      throw this.unexpected('a number, a name or a bracket');
    }
    if (!this.accept('(')) return { name };
    if (this.accept(')')) return { call: name, args: [] };
    const args: Syntax[] = [];
    do args.push(this.nested(() => this.either()));
    while (this.accept(','));
    return this.closed({ call: name, args });
  }

  private closed(tree: Syntax): Syntax {
    if (this.accept(')')) return tree;
    throw this.unexpected('a closing bracket');
  }

  private unit(): Unit {
    const before = this.at;
    this.take(BLANKS);
    const symbol = this.take(UNIT);
    if (symbol === undefined || KEYWORDS.includes(symbol)) {
      this.at = before;
      return PURE;
    }
    const unit = findUnit(symbol);
    if (unit) return unit;
    const advice = symbol.includes('/')
      ? 'to divide by a name, put blanks around the /'
      : 'to multiply by a name, write *';
    throw new InputError(`has an unknown unit, ${quote(symbol)}; ${advice}`);
  }
}

/** Its InputError reads on from the formula's place: "formula: needs a closing bracket at its end". */
export function parseFormula(text: string): Syntax {
  if (text.length > MAX_FORMULA_LENGTH)
    throw new InputError(`is longer than the limit of ${MAX_FORMULA_LENGTH} characters`);
  return new Parser(text.replace(/[−×≤≥≠π]/g, (sign) => TYPESET[sign])).whole();
}

/** Every name in it, once each, in the order written. */
export const namesIn = (tree: Syntax): string[] => [
  ...new Set('call' in tree ? tree.args.flatMap(namesIn) : 'name' in tree ? [tree.name] : []),
];
