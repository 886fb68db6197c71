import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { fileOf } from './support.js';

test('inspect shows every column, and goes on past what would stop an analysis', async () => {
  const file = fileOf('Muestra;Velocidad (km/h);P1 [psi];Nota\n0;36,5;10;ok\n1;-2;x;ok\n2;7;30;ok\n4;7;20\n');
  const { status, stdout } = await runCli(['inspect', file, '--rate', '2Hz']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/semicolons\nrows +4\ntime +0 s to 2 s/);
  expect(stdout).toMatch(
    /\n2 +Velocidad \(km\/h\) +km\/h +4 +-2 +36\.5 +speed\n3 +P1 \[psi\] +psi +3 +10 +30\n4 +Nota +text/,
  );
  expect(stdout).toMatch(/line 3, column 3.*"x" is not a number/);
});
