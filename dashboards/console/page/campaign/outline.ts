import { isBrakeStop } from '../../../../core/history/test-plan.js';
import type { BenchInfo } from '../../api.js';
import { campaignWords } from './wording.js';

/** The keys of a plan for this bench. What only the engineer knows is left empty, so the check asks for it. */
export function outlineFor(bench: BenchInfo): string {
  const say = campaignWords().outline;
  const stop = bench.procedures.find(({ name }) => isBrakeStop(bench, name));
  const { name: procedure, settings } = stop ?? bench.procedures[0];
  const usual = settings.filter(({ required, example }) => required || example);
  return [
    'version: 1',
    `title: # ${say.title}`,
    `bench: ${bench.name}`,
    `procedure: ${procedure}`,
    'parts:',
    ...(stop ? ['wheel', 'brake', 'tyre'] : ['item']).flatMap((part) => [
      `  ${part}:`,
      `    description: # ${say.part}`,
    ]),
    'blocks:',
    `  - name: # ${say.block}`,
    `    ${stop ? 'stops' : 'runs'}: 1`,
    ...(usual.length > 0 ? [`    settings: # ${say.settings}`] : []),
    ...usual.map(({ name, choices, example }) => `      ${name}: # ${choices?.join(', ') ?? example ?? ''}`),
    `    # limits: # ${say.limits}`,
    `    #   - { metric: …, min: …, max: …, source: ${say.source} }`,
    '',
  ].join('\n');
}
