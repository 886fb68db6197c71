import { execFileSync, spawnSync } from 'node:child_process';

/** Debian's packages are installed for this one, whichever comes first on the PATH. */
export const PYTHON = '/usr/bin/python3';

/** For `test.skipIf(lacksModule('scipy'))`. */
export const lacksModule = (name: string): boolean => spawnSync(PYTHON, ['-c', `import ${name}`]).status !== 0;

export const python = (script: string, cwd: string): string =>
  execFileSync(PYTHON, ['-c', script], { cwd, encoding: 'utf8' });
