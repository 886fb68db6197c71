import { expect, test } from 'vitest';
import { lawBench } from '../../support/law-bench.js';
import { read } from './support.js';

const bench = lawBench([], {
  channels: `
  speed: { unit: m/s }
  brake_command: { optional: true }
  drive_command: { optional: true }
  brake_pressure: { unit: bar, optional: true }
  pressure_in: { unit: bar }
  pressure_out: { unit: bar, optional: true }
  temperature: { unit: °C }
  torque: { unit: N·m }
  strain_a: { unit: mm }
  probe_1: { unit: mm }`,
});

async function findingsOf(headers: string[], map: string[] = []) {
  const cells = headers.map(() => ',1').join('');
  const { recording } = await read(`time [s],speed [m/s],${headers}\n0,1${cells}\n1,1${cells}\n`, map, bench);
  return recording.findings;
}

test.each([
  ['brake_comand', 'brake_command'],
  ['BrakeCommnad', 'brake_command'],
  ['Break command', 'brake_command'],
  ['break_cmd', 'brake_command'],
  ['Orden de frenno', 'brake_command'],
  ['drive_comamnd [-]', 'drive_command'],
  ['brake_presure_bar', 'brake_pressure'],
  ['brake_pressure_2 [bar]', 'brake_pressure'],
  ['pressure_otu [psi]', 'pressure_out'],
  ['temprature [°C]', 'temperature'],
  ['torqe [N·m]', 'torque'],
])('%s is taken for a slip for %s', async (header, channel) => {
  const found = await findingsOf([header]);
  expect(found).toMatchObject([{ code: 'unexplained', effect: 'inconclusive', channel }]);
  expect(found[0].message).toContain(`--map ${channel}=3`);
});

test.each([
  'pressure_in [bar]',
  'pressure_out [bar]',
  'pressure_min [bar]',
  'pressure_oil [bar]',
  'back_pressure [bar]',
  'base_pressure [bar]',
  'temperature_2 [°C]',
  'temperature2 [°C]',
  'torque_x [N·m]',
  'strain_b [mm]',
  'probe_2 [mm]',
  'brake_command',
  'brake_demand',
  'brake_presure [°C]',
  'comment',
])('%s raises no alarm', async (header) => {
  expect(await findingsOf([header])).toEqual([]);
});

test('the channel itself, or either flag, settles it', async () => {
  expect(await findingsOf(['brake_comand', 'brake_command'])).toEqual([]);
  for (const flag of ['brake_command=3', 'brake_command=-'])
    expect(await findingsOf(['brake_comand'], [flag])).toEqual([]);
});
