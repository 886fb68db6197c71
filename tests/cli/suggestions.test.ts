import { expect, test } from 'vitest';
import { nearestName } from '../../core/near-name.js';
import { refusalIn } from '../../core/wording/refusals/index.js';
import { packagePath } from '../../lab/package.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { embeddedBroker, startRecorder } from '../support/stream.js';

test.each([
  ['platform-lfit', 'platform-lift'],
  ['Platform_Lift', 'platform-lift'],
  ['dynamometer', 'brake-dynamometer'],
  ['campana', 'campaña'],
  ['stpo', 'stop'],
  ['stop', undefined],
  ['press', undefined],
  ['b', undefined],
  ['', undefined],
])('%j is taken for %j', (typed, meant) => {
  expect(nearestName(typed, ['platform-lift', 'brake-dynamometer', 'campaña', 'stop', 'a'])).toBe(meant);
});

test('a suggestion is given in Spanish too', () => {
  expect(refusalIn('Did you mean "press"?', 'es')).toBe('¿Quiso decir "press"?');
});

test('a misspelt name gets a suggestion wherever it is given', async () => {
  const { cli } = await siteWithRuns([{ campaign: 'landings', specimen: 'Disc 9' }]);
  const [dynamometer, landings] = ['"brake-dynamometer"', '"landings"'];
  for (const [line, status, meant] of [
    ['predict --bench brake-dinamometer', 2, dynamometer],
    ['predict --bench brake-dynamometer --procedure stpo', 2, '"stop"'],
    ['usage --bench brake-dinamometer', 2, dynamometer],
    ['runs --bench brake-dinamometer', 0, dynamometer],
    ['runs --campaign landing', 0, landings],
    ['runs --specimen Disk9', 0, '"Disc 9"'],
    ['trend braking_distance --campaign Landings', 0, landings],
    ['trend breaking_distance', 2, '"braking_distance"'],
    ['reanalyse --dry-run --campaign landing', 0, landings],
    ['export --bench brake-dinamometer', 2, dynamometer],
    ['export --campaign landing', 2, landings],
    ['campaign status landing', 2, landings],
    ['campaign note landing Inspected', 2, landings],
    ['report --campaign landing', 2, landings],
    ['remark --campaign landing --text Smoke', 2, landings],
    ['init --template leakdwon', 2, '"leak-down"'],
    ['init other --bench platform-lfit', 0, '--bench platform-lift'],
  ] as const) {
    const outcome = await cli(...line.split(' '));
    expect(outcome, line).toMatchObject({ status, stderr: expect.stringContaining(`id you mean ${meant}?`) });
  }
  expect((await cli('runs', '--campaign', 'landings', '--verdict', 'invalid')).stderr).not.toContain('you mean');
  expect((await cli('runs', '--campaign', 'taxiing')).stderr).not.toContain('you mean');
});

test('a run opens in a new campaign all the same, and a silent bench gets a suggestion', async () => {
  const [{ cwd, cli }, broker] = await Promise.all([siteWithRuns([]), embeddedBroker()]);
  await startRecorder(broker);
  await cli('campaign', 'start', 'landings', '--plan', packagePath('fixtures/plans/demo.yaml'));
  const start = 'run start --bench brake-dynamometer --set aircraft=f27 --set condition=landing --campaign landigns';
  expect(await runCli([...start.split(' '), '--broker', broker], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/has no plan.*\nDid you mean "landings"\?/),
  });
  expect(await runCli(['run', 'stop', '--bench', 'brake-dinamometer', '--broker', broker], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no recorder answered.*\nDid you mean "brake-dynamometer"\?/),
  });
});
