import type { Command } from 'commander';
import { withLiveBench } from '../../lab/sensors/reach.js';
import { zeroChannels } from '../../lab/sensors/zero.js';
import { addSensorOptions, personOf, type SensorOptions } from '../options/sensors.js';
import { note, print, printJson } from '../output.js';
import { notTakenUp, zeroingText } from '../text/sensors.js';

async function zero(channels: string[], options: SensorOptions): Promise<void> {
  const request = { channels, by: personOf(options), seconds: options.seconds };
  const zeroing = await withLiveBench(options, note, (live) => zeroChannels(live, request));
  if (options.json) printJson(zeroing);
  else print(zeroingText(zeroing));
  for (const { channel, large, taken_up } of zeroing.channels) {
    if (large) note(`warning: the tare of ${channel} is large; if it was under load, unload it and zero it again`);
    if (!taken_up) note(notTakenUp(channel));
  }
}

export function register(program: Command): void {
  const command = program
    .command('zero')
    .description("take channels' live readings as their zero, and record it in the bench file")
    .argument('<channel...>', 'the sensors, which must be unloaded and steady');
  addSensorOptions(command).action(zero);
}
