import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ServerTCP } from 'modbus-serial';
import { expect, onTestFinished, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { benchOf, listen, steps } from '../support/live.js';
import { plugIn } from '../support/pty.js';
import { eventually, freePort, lacks } from '../support/servers.js';
import { bench, embeddedBroker, startRecorder } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

test.skipIf(lacks('socat'))('a serial device survives boot noise, half lines and unplugging', async () => {
  const port = join(tempFolder(), 'tty');
  const arduino = benchOf('channels: { speed: { unit: rpm } }\nsources: { serial: { ticks: { unit: ms } } }');
  const { got, said, stop } = await listen(`serial:${port}`, arduino);
  await eventually(() => expect(said(/no samples from/)).toBe(1));

  let cable = await plugIn(port);
  await eventually(() => expect(said(/^reading/)).toBe(1));
  cable.write('\xff\x00\xfe\x80ets Jul 29\r\nrst:0x1,boot:0x13\r\ntime,speed\r\n4294967286,1\r\n0,');
  await eventually(() => expect(got.values.speed).toEqual([1]));
  cable.write('2\r\n10,3\r\n20,4');
  await eventually(() => expect(got.values.speed).toEqual([1, 2, 3]));
  await cable.unplug();
  await eventually(() => expect(said(/unplugged/)).toBe(1));

  cable = await plugIn(port);
  await eventually(() => expect(said(/^reading/)).toBe(2));
  await sleep(300);
  cable.write('0,5\r\n10,6\r\n');
  await eventually(() => expect(got.values.speed).toEqual([1, 2, 3, 5, 6]));
  await stop();
  const [first, second, gap, last] = steps(got.times.speed);
  expect([first, second, last]).toEqual([10_000, 10_000, 10_000]);
  expect(gap).toBeGreaterThan(300_000);
  expect(said(/^bad lines: 3 in all/)).toBe(1);
});

const PLC = `
channels:
  pressure_in: { unit: bar }
  position: { unit: mm }
  torque: { unit: N·m }
  speed: { unit: rpm }
  temperature: { unit: °C, conversion: { type: linear, raw_unit: counts, scale: 0.1 } }
sources:
  modbus:
    registers:
      pressure_in: { address: 0, type: float32 }
      position: { address: 2, type: int32, word_order: low-first }
      temperature: { address: 0, table: input, type: int16 }
      torque: { address: 4, type: float64 }
      speed: { address: 99, type: uint16 }
      brake_command: { address: 3, table: coil }
`;

async function startPlc(port: number, ticks = () => 0) {
  // In IEEE 754, 0x43488000 is 200.5 and 0xC004000000000000 is -2.5. 0xFFFE7960 is -100000.
  const holding = [0x4348, 0x8000, 0x7960, 0xfffe, 0xc004, 0, 0, 0];
  const vector = {
    getHoldingRegister: async (address) => {
      if (address === 99) throw { modbusErrorCode: 2 };
      return holding[address] ?? ticks();
    },
    getInputRegister: () => 0xff9c,
    getCoil: (address) => address === 3,
  };
  const server = new ServerTCP(vector, { host: '127.0.0.1', port, unitID: 1 });
  await once(server, 'initialized');
  const stop = () => new Promise((resolve) => server.close(resolve));
  return { stop };
}

test('Modbus registers are decoded, a refused one costs only itself, and polling resumes after an outage', async () => {
  const port = await freePort();
  let plc = await startPlc(port);
  onTestFinished(() => plc.stop());
  const { got, said } = await listen(`modbus:127.0.0.1:${port}`, benchOf(PLC));
  await eventually(() => expect(got.values.torque.length).toBeGreaterThan(3));
  const first = Object.fromEntries(Object.entries(got.values).map(([name, [value]]) => [name, value]));
  expect(first).toEqual({
    pressure_in: 200.5,
    position: -100000,
    torque: -2.5,
    temperature: -10,
    temperature_raw: -100,
    brake_command: 1,
  });
  expect([...got.onArrival]).toEqual([true]);
  expect(said(/refused requests for speed/)).toBeGreaterThan(0);

  await plc.stop();
  await eventually(() => expect(said(/ECONNREFUSED/)).toBe(1));
  const [count, untilUs] = [got.values.torque.length, got.untilUs];
  await eventually(() => expect(got.untilUs).toBeGreaterThan(untilUs));
  plc = await startPlc(port);
  await eventually(() => expect(got.values.torque.length).toBeGreaterThan(count + 3));
});

test("a PLC's tick counter times its samples, and a scan polled twice counts once", async () => {
  const port = await freePort();
  let polls = 0;
  const plc = await startPlc(port, () => (65_500 + 20 * Math.floor(polls++ / 2)) % 65_536);
  onTestFinished(() => plc.stop());
  const ticking = benchOf(`${PLC}    ticks: { address: 8, type: uint16, unit: ms }`);
  const { got } = await listen(`modbus:127.0.0.1:${port}`, ticking);
  await eventually(() => expect(got.times.torque.length).toBeGreaterThan(5));
  expect(new Set(steps(got.times.torque))).toEqual(new Set([20_000]));
  expect([...got.onArrival]).toEqual([false]);
});

test('a whole CSV piped into the agent reaches a run complete, with its own intervals', async () => {
  const broker = await embeddedBroker();
  const { runs } = await startRecorder(broker);
  const on = ['--bench', bench.name, '--broker', broker];
  await runCli(['run', 'start', ...on, '--set', 'aircraft=t34-mentor', '--set', 'condition=landing']);
  const agent = startCli(['agent', ...on, '--source', 'stdin']);
  const rows = Array.from({ length: 150_000 }, (_, i) => `${i / 1000},${i}`);
  agent.child.stdin.end(`time [s],torque [N·m]\n${rows.join('\n')}`);
  expect(await agent.exited).toMatchObject({ status: 0, stdout: expect.stringContaining('150000 values') });
  await runCli(['run', 'stop', ...on]);
  const { time, values } = runs[0].recording.channels.get('torque');
  expect(values).toHaveLength(rows.length);
  expect(values.every((value, i) => Math.abs(value - i) < 1e-6 && Math.abs(time[i] - time[0] - i / 1000) < 1e-7)).toBe(
    true,
  );
});
