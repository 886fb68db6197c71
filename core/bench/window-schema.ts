import { z } from 'zod';
import { InputError } from '../errors.js';
import { checkCondition, checkFormula, type Scope } from '../formula/check.js';
import { symbolOf } from '../formula/dimension.js';
import { inputsOf } from '../formula/expression.js';
import { count, dependent, field, nonNegative, parsed, positive, text } from '../schema.js';
import { parseDifference } from '../units.js';
import { attempt, entriesOf } from './names.js';
import type { WindowForm, WindowSpec } from './own.js';

const FORMS = ['while', 'from to', 'from lasts', 'every', 'steady within'];

/** `scope` has the channels. */
export const windowSchema = (scope: Scope): z.ZodType<WindowSpec> =>
  dependent((content) => {
    const condition = parsed((written) => ({ text: written, expression: checkCondition(written, scope).expression }));
    const steady = parsed((written) => {
      const { expression } = checkFormula(written, scope);
      if (inputsOf(expression, 'channel').length === 0) throw new InputError('needs a channel');
      return { text: written, expression };
    });
    const kind = attempt(() => checkFormula(String(field(content, 'steady')), scope).kind);
    const within = parsed((written) => parseDifference(written, kind ? [symbolOf(kind)] : [])).refine(
      (size) => size > 0,
      'must be above zero',
    );
    const forms = {
      while: condition,
      from: condition,
      to: condition,
      lasts: positive('s'),
      every: condition,
      steady,
      within,
    };
    const given = Object.keys(forms).filter((key) => field(content, key) !== undefined);
    return z
      .strictObject(forms)
      .partial()
      .extend({
        skip: nonNegative('s').default(0),
        at_least: nonNegative('s').default(0),
        expect: count.optional(),
        label: text.optional(),
      })
      .refine(
        () => FORMS.includes(given.join(' ')),
        'needs one of: while; from and to; from and lasts; every; steady and within',
      )
      .transform(({ skip, at_least, expect, label, ...form }) => ({
        form: form as WindowForm,
        skip,
        atLeast: at_least,
        expect,
        label,
        text: entriesOf(content)
          .flatMap(([key, value]) => (key === 'label' ? [] : `${key}: ${value}`))
          .join('; '),
      }));
  });
