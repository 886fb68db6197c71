import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { siteWithRuns } from '../support/archive.js';
import { lacks } from '../support/needs.js';
import { eventually } from '../support/servers.js';

/** If a shell took any of it for code, a file would appear. */
const ODD = `ñ $(touch made) \`touch made\`; a=b:c "it's" !! \\ * '`;

const SHELLS = {
  bash: ['bash --norc -i', 'eval "$(benchcert completion bash)"'],
  zsh: ['zsh -f -i', 'autoload -U compinit; compinit -u; eval "$(benchcert completion zsh)"'],
  fish: ['fish --no-config -i', 'benchcert completion fish | source'],
} as const;

/** What is typed, and the last word that the command then gets. */
const TYPED = [
  ['run aba\t', 'abandon'],
  ['run stop --bench plat\t', 'platform-lift'],
  ['report --paper=l\t', '--paper=letter'],
  ['show R\t', 'R00001'],
  ['analyse my\t', 'my stop.csv'],
  ['analyse --bench=my\t', '--bench=my stop.csv'],
  ['agent --source file:my\t', 'file:my stop.csv'],
  ['campaign status ñ\t', ODD],
  ['runs --campaign "ñ\t', ODD],
  ["runs --campaign 'ñ\t", ODD],
  ['runs --campaign=ñ\\ \t', `--campaign=${ODD}`],
];

for (const [shell, [command, switchOn]] of Object.entries(SHELLS)) {
  const missing = lacks('socat') || (shell !== 'bash' && lacks(shell));
  test.skipIf(missing)(`Tab completes in ${shell}, and a name stays text`, async () => {
    const { cwd } = await siteWithRuns([{ campaign: ODD }]);
    const [bin, got] = [join(cwd, 'bin'), join(cwd, 'got')];
    mkdirSync(bin);
    writeFileSync(join(cwd, 'my stop.csv'), '');
    // Completes as the real command does. Any other use only notes its last word.
    const standIn = `#!/bin/sh
[ "$1" = completion ] && exec "${process.execPath}" "${packagePath('dist/cli/main.js')}" "$@"
for last; do :; done; printf '%s\\n' "$last" >> "${got}"`;
    writeFileSync(join(bin, 'benchcert'), standIn, { mode: 0o755 });
    const env = { PATH: `${bin}${delimiter}${process.env.PATH}`, HOME: cwd, TERM: 'xterm', LANG: 'C.UTF-8' };
    // Bash would write its history as it ends, while the folder is being removed.
    const options = { cwd, env: { ...env, HISTFILE: '' } };
    const terminal = spawn('socat', ['-', `EXEC:${command},pty,setsid,ctty,stderr`], options);
    onTestFinished(() => void terminal.kill());
    let screen = '';
    terminal.stdout.on('data', (text) => {
      screen += text;
    });
    const lines = () => (existsSync(got) ? readFileSync(got, 'utf8').split('\n').slice(0, -1) : []);

    for (const [i, [typed, last]] of [['ready', 'ready'], ...TYPED].entries()) {
      terminal.stdin.write(`${i === 0 ? `${switchOn}; ` : ''}benchcert ${typed}\n`);
      await eventually(() => expect(lines(), screen.slice(-600)).toHaveLength(i + 1));
      expect(lines()[i], typed).toBe(last);
    }
    expect(existsSync(join(cwd, 'made'))).toBe(false);
  });
}
