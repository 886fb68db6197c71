import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { TestPlan } from '../../core/history/test-plan.js';
import type { PlanCheck, ShippedPlan } from '../../dashboards/console/api/campaigns.js';
import { packagePath } from '../package.js';
import { loadBench } from '../site/benches.js';
import { readYamlText } from '../site/yaml-text.js';

export function shippedPlans(): ShippedPlan[] {
  const folder = packagePath('fixtures/plans');
  return readdirSync(folder).map((file) => {
    const text = readYamlText(join(folder, file));
    return { name: file.replace(/\.yaml$/, ''), title: parseTestPlan(text, file, loadBench).title, text };
  });
}

/** A plan that is in no file. Its errors begin `plan:LINE:`. */
export const planFromText = (text: string, findBench: (name: string) => Bench): TestPlan =>
  parseTestPlan(text, 'plan', findBench);

/** The plan, or all that is wrong with it. Nothing is stored. */
export function checkPlan(text: string, findBench: (name: string) => Bench): PlanCheck {
  try {
    return { plan: planFromText(text, findBench), problems: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problems = error.message.split(/\n(?=plan:\d+: )/).map((problem) => {
      const [, line, message = problem] = /^plan(?::(\d+))?: (.*)$/s.exec(problem) ?? [];
      return { line: line ? Number(line) : null, message };
    });
    return { plan: null, problems };
  }
}
