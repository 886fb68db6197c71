import { type Command, Option } from 'commander';
import { InputError } from '../../core/errors.js';
import { saveCalibration, takePoint } from '../../lab/sensors/calibrate.js';
import { pendingPoints, withLiveBench } from '../../lab/sensors/reach.js';
import { addSensorOptions, personOf, type SensorOptions } from '../options/sensors.js';
import { note, print, printJson } from '../output.js';
import { calibrationText, notTakenUp } from '../text/sensors.js';

interface Options extends SensorOptions {
  readonly at?: string;
  readonly save?: boolean;
  readonly against?: string;
  readonly discard?: true | number;
}

async function save(channel: string, options: Options): Promise<void> {
  const { against } = options;
  if (against === undefined) throw new InputError('--save needs --against, which names the reference instrument');
  const request = { channel, against, by: personOf(options) };
  const saved = await withLiveBench(options, note, (live) => saveCalibration(live, request));
  if (options.json) printJson(saved);
  else print(`${calibrationText(saved)}\nSaved in the bench file at ${saved.at}.`);
  if (!saved.taken_up) note(notTakenUp(channel));
}

async function calibrate(channel: string, options: Options): Promise<void> {
  const { at: reference, seconds, discard } = options;
  if (options.save) return save(channel, options);
  const pending =
    reference === undefined
      ? pendingPoints(options, channel, discard === undefined ? undefined : discard === true ? {} : { point: discard })
      : await withLiveBench(options, note, (live) => takePoint(live, { channel, reference, seconds }));
  if (options.json) printJson(pending);
  else print(calibrationText(pending));
  if (pending.replaces_curve) note(`warning: saving puts a straight line in the place of the curve of ${channel}`);
  note(`Take a point with --at VALUE${pending.line ? ', or finish with --save --against INSTRUMENT' : ''}.`);
}

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description("take points against a reference, show their residuals, and save the line as a channel's conversion")
    .argument('<channel>', 'the sensor')
    .option('--at <value>', 'take a point while the reference shows this: 100bar')
    .addOption(new Option('--save', 'save the line through the points taken').conflicts(['at', 'discard']))
    .option('--against <instrument>', 'with --save: the reference instrument')
    .addOption(new Option('--discard [point]', 'drop one point, or all').argParser(Number).conflicts('at'));
  addSensorOptions(command).action(calibrate);
}
