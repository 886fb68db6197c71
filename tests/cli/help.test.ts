import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COMMANDS, TASKS } from '../../cli/catalogue.js';
import { wordsOf } from '../../cli/completion/line.js';
import { runCli } from '../support/cli.js';
import { idleProgram, treeOf } from '../support/idle-program.js';

const examplesIn = (help: string) => [...help.matchAll(/^ +benchcert (.*)/gm)].map(([, example]) => example);

test('the help lists every command under its task, with an example, within 80 columns', async () => {
  expect([...COMMANDS.keys()].map((name) => `${name}.ts`).sort()).toEqual(readdirSync('cli/commands').sort());
  const { stdout } = await runCli(['--help']);
  for (const [task, entries] of Object.entries(TASKS)) {
    const listed = Object.keys(entries).map((name) => `  ${name} +\\w.*\n +benchcert ${name}\\b.*\n`);
    expect(stdout).toMatch(new RegExp(`\n${task}:\n${listed.join('')}\n`));
  }
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
});

test("each command's own help has an example of it, which its real options accept", async () => {
  for (const command of treeOf(await idleProgram()).slice(1)) {
    const path = [...(command.parent?.parent ? [command.parent.name()] : []), command.name()];
    const examples = examplesIn((await runCli(['help', ...path.slice(0, 1)])).stdout);
    const own = path.length > 1 ? examplesIn((await runCli([...path, '--help'])).stdout) : examples;
    expect(own, path.join(' ')).not.toEqual([]);
    for (const example of own) {
      const [{ words }, program] = [wordsOf(example), await idleProgram()];
      expect(words.slice(0, path.length)).toEqual(path);
      expect(() => program.parse(words, { from: 'user' }), example).not.toThrow();
    }
  }
});

test('help says which options are required', async () => {
  const { stdout } = await runCli(['void', '--help']);
  expect(stdout).toMatch(/--reason .*\(required\)\n/);
  expect(stdout).toMatch(/--json .*SI\n/);
});
