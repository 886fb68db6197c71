import type { Direction, Limits, Plan, Result, Working } from '../../core/run/result.js';
import type { Quantity, Unit } from '../../core/units.js';
import { type DisplayOptions, formatLimits, formatQuantity, unitIn, withTerms } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { directed, findTerm, labelIn } from '../../core/wording/terms.js';
import { formulaText, inputText, workingTitle } from '../../core/wording/workings.js';
import { table } from '../output.js';

export const section = (title: string, rows: readonly (readonly string[])[], header?: readonly string[]): string[] =>
  rows.length > 0 ? [`${title}\n${table(header ? [header, ...rows] : rows)}`] : [];

/** Names and amounts as a terminal shows them: in English, with the labels and units of a plan or a result. */
export class Words {
  readonly display: DisplayOptions;
  readonly heading: string;

  constructor(shown: Plan | Result, display: DisplayOptions) {
    this.display = withTerms({ ...display, language: 'en' }, shown);
    const label = shown.terms?.[shown.procedure]?.label;
    this.heading = `${textIn(shown.bench.title, 'en')}: ${shown.procedure}${label ? ` (${textIn(label, 'en')})` : ''}`;
  }

  label(name: string, direction?: Direction): string {
    return labelIn(directed(name, direction), this.display);
  }

  unit(name: string, { value, unit }: Quantity): Unit {
    return unitIn(name, unit, value, this.display);
  }

  amount(name: string, quantity: Quantity & { uncertainty?: number | null }, unit = this.unit(name, quantity)): string {
    return formatQuantity(quantity, this.display, unit);
  }

  setting(name: string, value: string | number): string {
    return typeof value === 'string' ? value : this.amount(name, { value, unit: findTerm(name)?.unit ?? '' });
  }

  limits(limits: Limits): string {
    return formatLimits(limits.min, limits.max, this.unitOfLimits(limits), 'en');
  }

  /** In the unit of its limits. */
  measured(held: Limits & { value: number | null; uncertainty?: number | null }): string {
    const { metric, value, unit, uncertainty } = held;
    return value === null ? 'not measured' : this.amount(metric, { value, unit, uncertainty }, this.unitOfLimits(held));
  }

  source({ source, project_default }: Limits): string {
    return `${textIn(source, 'en')}${project_default ? ' (project default)' : ''}`;
  }

  private unitOfLimits({ metric, unit, min, max }: Limits): Unit {
    return this.unit(metric, { value: max ?? min ?? 0, unit });
  }
}

/** Each formula, with its inputs under it. */
export const workingsText = (workings: readonly Working[], { display }: Words): string[] =>
  section(
    'Formulas',
    workings.flatMap((one) => [
      [workingTitle(one, display), formulaText(one, display)],
      ...one.inputs.map((input) => ['', `  ${inputText(input)}`]),
    ]),
  );
