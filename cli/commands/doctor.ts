import type { Command } from 'commander';
import { type DoctorOptions, diagnose } from '../../lab/doctor/index.js';
import { coloured } from '../colour.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, print, printJson, table } from '../output.js';

async function doctor(options: DoctorOptions & { readonly json?: boolean }): Promise<void> {
  const checks = await diagnose(options);
  const broken = checks.find(({ status }) => status === 'problem');
  if (broken) process.exitCode = EXIT.fail;
  if (options.json) return printJson({ ok: !broken, checks });
  print(
    table(
      checks.map(({ status, subject, message }) => [
        status === 'problem' ? coloured('PROBLEM', 'red') : status,
        subject,
        message,
      ]),
      '',
    ),
  );
  print(broken ? `\nMend this first: ${broken.subject}.` : '\nNo link is broken.');
}

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .description('check config, disk, broker, recorder, sources, clocks, InfluxDB and calibration dates')
    .option('--bench <bench>', "a bench to check; repeatable (default: the config's)", collect)
    .addOption(jsonOption());
  addSiteOptions(command).action(doctor);
}
