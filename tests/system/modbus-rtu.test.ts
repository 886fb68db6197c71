import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { benchOf, listen } from '../support/live.js';
import { plugIn } from '../support/pty.js';
import { eventually, lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const PYTHON = '/usr/bin/python3';
const lacksPymodbus = spawnSync(PYTHON, ['-c', 'import pymodbus.server, serial_asyncio']).status !== 0;

const SERVER = `
import asyncio, struct, sys
from pymodbus.datastore import ModbusSequentialDataBlock as Block, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer
from pymodbus.transaction import ModbusRtuFramer

async def main():
    holding = list(struct.unpack('>4H', struct.pack('>fi', 182.5, -70000)))
    unit = ModbusSlaveContext(hr=Block(0, holding), ir=Block(0, [65536 - 12]), co=Block(0, [0, 0, 0, 1]), zero_mode=True)
    context = ModbusServerContext({7: unit}, single=False)
    server = ModbusSerialServer(context, ModbusRtuFramer, port=sys.argv[1], baudrate=9600, ignore_missing_slaves=True)
    await server.start()
    await asyncio.Event().wait()
asyncio.run(main())
`;

const plc = (unit: number) =>
  benchOf(`
channels: { pressure_in: { unit: bar }, position: { unit: mm }, temperature: { unit: °C }, torque: { unit: N·m } }
sources:
  modbus:
    unit_id: ${unit}
    baud: 9600
    parity: none
    registers:
      pressure_in: { address: 0, type: float32 }
      position: { address: 2, type: int32 }
      torque: { address: 99, type: int16 }
      temperature: { address: 0, table: input, type: int16 }
      brake_command: { address: 3, table: coil }`);

async function connect(port: string) {
  const cable = await plugIn(port);
  const server = spawn(PYTHON, ['-c', SERVER, cable.board], { stdio: 'ignore' });
  onTestFinished(() => void server.kill());
  return async () => {
    server.kill();
    await cable.unplug();
  };
}

test.skipIf(lacks('socat') || lacksPymodbus)('pymodbus is read over a serial line, also after unplugging', async () => {
  const port = join(tempFolder(), 'tty');
  const unplug = await connect(port);
  const { got, said, stop } = await listen(`modbus-rtu:${port}`, plc(7));
  await eventually(() => expect(got.values.position?.length).toBeGreaterThan(2));
  expect(said(/refused requests for torque/)).toBeGreaterThan(0);
  const warnings = said(/no samples from/);
  await unplug();
  await eventually(() => expect(said(/no samples from/)).toBeGreaterThan(warnings));
  const before = got.values.position.length;
  await connect(port);
  await eventually(() => expect(got.values.position.length).toBeGreaterThan(before + 2));
  await stop();
  const distinct = Object.entries(got.values).map(([name, values]) => [name, [...new Set(values)]]);
  expect(Object.fromEntries(distinct)).toEqual({
    pressure_in: [182.5],
    position: [-70_000],
    temperature: [-12],
    brake_command: [1],
  });

  const other = await listen(`modbus-rtu:${port}`, plc(8));
  await eventually(() => expect(other.said(/unit 8 .* 9600 baud, 8N1: Timed out; check the wiring, unit_id/)).toBe(1));
  expect(other.got.values).toEqual({});
});

test('the broadcast address is refused, since nothing answers it', async () => {
  await expect(listen(`modbus-rtu:${join(tempFolder(), 'tty')}`, plc(0))).rejects.toThrow(/from 1 to 247/);
});
