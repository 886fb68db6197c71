import { userInfo } from 'node:os';
import type { Command } from 'commander';
import { AVERAGING_S } from '../../lab/sensors/averaging.js';
import type { ControlOptions } from '../../lab/station/run-control.js';
import { benchOption, jsonOption } from './common.js';
import { addSiteOptions } from './site.js';

export interface SensorOptions extends ControlOptions {
  readonly by?: string;
  readonly seconds?: number;
  readonly json?: boolean;
}

export const addSensorOptions = (command: Command): Command =>
  addSiteOptions(command.addOption(benchOption()))
    .option('--by <name>', 'who does it (default: your login name)')
    .option('--seconds <n>', `how long to average (default: ${AVERAGING_S.usual})`, Number)
    .addOption(jsonOption());

/** A container's user may have no name. */
export function personOf({ by }: SensorOptions): string | undefined {
  try {
    return by ?? userInfo().username;
  } catch {
    return undefined;
  }
}
