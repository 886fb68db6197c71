import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

test("a template's recording passes, and is simulated for as long as its first line says so", async () => {
  const cwd = tempFolder();
  expect((await runCli(['init', '--template', 'leak-down', '--bench', 'manifold'], { cwd })).status).toBe(0);
  const text = readFileSync(join(cwd, 'manifold-simulated.csv'), 'utf8');
  const analysed = async (content: string) => {
    writeFileSync(join(cwd, 'run.csv'), content);
    return (await runCli(['analyse', 'run.csv', '--bench', 'manifold'], { cwd })).stdout;
  };
  expect(await analysed(text)).toMatch(/SIMULATED.*Verdict: PASS/s);
  expect(await analysed(`\uFEFF${text.replace(/^.*/, '"$&",,,')}`)).toMatch(/SIMULATED.*Verdict: PASS/s);
  expect(await analysed(text.replace(/^.*\n/, ''))).not.toContain('SIMULATED');
});

test('init names the templates, and overwrites no recording', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'pump-simulated.csv'), 'mine');
  const refusal = (text: string) => ({ status: 2, stderr: expect.stringContaining(text) });
  expect(await runCli(['init'], { cwd })).toMatchObject(refusal('--template with one of cylinder, pump'));
  expect(await runCli(['init', '--template', '../bench'], { cwd })).toMatchObject(refusal('choose cylinder, pump'));
  expect(await runCli(['init', '--template', 'pump'], { cwd })).toMatchObject(refusal('exists already'));
  expect(readFileSync(join(cwd, 'pump-simulated.csv'), 'utf8')).toBe('mine');
  expect(existsSync(join(cwd, 'benches'))).toBe(false);
});

test('the demo plays a template alone, and refuses a bench that no simulator fits', async () => {
  const cwd = tempFolder();
  await runCli(['init', '--template', 'leak-down'], { cwd });
  const demo = () => runCli(['demo', '--bench', 'leak-down', '--exit', '--port', '0'], { cwd });
  expect((await demo()).stdout).toMatch(/R00001 +Simulated sound.* pass .*\nR00002 +Simulated scored-seat.* fail /);
  const file = join(cwd, 'benches/leak-down.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replace('  leak-down:', '  proof:'));
  expect(await demo()).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot run "proof"') });
});
