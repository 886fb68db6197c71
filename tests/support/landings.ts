import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from './cli.js';
import { tempFolder } from './temp.js';

/** The shipped dynamometer asks 3.048 m/s² of a landing. */
const DECELERATION = { pass: 3.6, fail: 2.5 };
/** On its track of 0.6 m radius. */
const RPM_PER_M_PER_S = 60 / (2 * Math.PI * 0.6);

/** A simulated T-34 landing stop at constant deceleration. Each `serial` gives another file. */
function landingCsv(verdict: 'pass' | 'fail', serial: number): string {
  const rows = Array.from({ length: 600 }, (_, i) => {
    const time = i / 50;
    const speed = Math.max(0, 270 - Math.max(0, time - 2) * (DECELERATION[verdict] + serial / 1000) * RPM_PER_M_PER_S);
    const noise = 0.05 * Math.sin(i * i);
    return `${time},${(speed + noise).toFixed(2)},${Number(time >= 2)},${(400 + 10 * noise).toFixed(1)}`;
  });
  return `time [s],speed [rpm],brake_command,wheel_load [daN]\n${rows.join('\n')}\n`;
}

export const landingPlan = (mayFail = 0) => `version: 1
title: Plan
bench: brake-dynamometer
settings: { aircraft: t34-mentor }
wheel: { description: Simulated }
brake: { description: Simulated }
tyre: { description: Simulated }
blocks:
  - { name: Landings, condition: landing, stops: 2, may_fail: ${mayFail} }
`;

/** A laboratory whose campaign `c` plans two landings, none of which may fail. */
export async function landingLab(...verdicts: ('pass' | 'fail')[]) {
  const cwd = tempFolder();
  const cli = (...args: string[]) => runCli(args, { cwd });
  let made = 0;
  const land = (verdict: 'pass' | 'fail', campaign = 'c', serial = ++made) => {
    writeFileSync(join(cwd, 'stop.csv'), landingCsv(verdict, serial));
    const settings = ['--set', 'aircraft=t34-mentor', '--set', 'condition=landing'];
    return cli('import', 'stop.csv', '--bench', 'brake-dynamometer', ...settings, '--campaign', campaign, '--json');
  };
  const plan = (mayFail = 0) => {
    writeFileSync(join(cwd, 'plan.yaml'), landingPlan(mayFail));
    return cli('campaign', 'start', 'c', '--plan', 'plan.yaml');
  };
  await plan();
  for (const verdict of verdicts) await land(verdict);
  const issue = () =>
    cli('report', '--campaign', 'c', '--issue', 'Engineer', '--reason', 'Again', '--out', 'report.pdf');
  return { cwd, data: join(cwd, 'benchcert-data'), cli, land, plan, issue };
}
