import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as avr from 'avr8js';
import { expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { packagePath } from '../../lab/package.js';
import { runCli, startCli } from '../support/cli.js';
import { readPdf } from '../support/pdf.js';
import { plugIn } from '../support/pty.js';
import { lacks, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const EXAMPLE = packagePath('fixtures/examples/arduino');
const CLOCK_HZ = 16e6;
/** The ram reaches 0.5 m/s between 1 s and 1.5 s, and stops evenly in 0.8 s from 3.2 s: in 0.5 × 0.8 / 2 = 0.2 m. */
const [SPEED, STOP_AT, STOP_S, END_S] = [0.5, 3.2, 0.8, 5.2];
const ramp = (t: number, from: number, lasts: number) =>
  (Math.max(0, t - from) ** 2 - Math.max(0, t - from - lasts) ** 2) / (2 * lasts);
const metresAt = (t: number) => SPEED * (ramp(t, 1, 0.5) - ramp(t, STOP_AT, STOP_S));
const isDriving = (t: number) => t >= 1 && t < STOP_AT;
/** The inlet goes from 5 bar to 160 bar while the ram speeds up, then to 90 bar; the outlet from 5 bar to 10 bar. */
function barAt(t: number): number[] {
  const step = (at: number) => Math.max(0, Math.min(1, (t - at) / 0.1));
  return [5 + 155 * step(1) - 70 * step(1.5) - 85 * step(STOP_AT), 5 + 5 * step(1) - 5 * step(STOP_AT)];
}
/** About half a count of the Uno's converter. */
const NOISE_V = 0.002;
const volts = (bar: number, span: number) => 220 * (0.004 + (0.016 * bar) / span);

function compile(): Uint16Array {
  const build = tempFolder();
  execFileSync('arduino-builder', [
    ...['-hardware', '/usr/share/arduino/hardware', '-hardware', '/usr/share/arduino-builder', '-tools', '/usr/bin'],
    ...['-fqbn', 'arduino:avr:uno', '-build-path', build],
    '-prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__',
    join(EXAMPLE, 'arduino.ino'),
  ]);
  execFileSync('avr-objcopy', ['-O', 'binary', '-R', '.eeprom', 'arduino.ino.elf', 'flash.bin'], { cwd: build });
  const flash = new Uint8Array(32 * 1024);
  flash.set(readFileSync(join(build, 'flash.bin')));
  return new Uint16Array(flash.buffer);
}

/** What an Uno prints while its pins follow the ram. */
function runOnUno(program: Uint16Array): string {
  const cpu = new avr.CPU(program, 2048);
  new avr.AVRTimer(cpu, avr.timer0Config);
  const [port, adc] = [new avr.AVRIOPort(cpu, avr.portDConfig), new avr.AVRADC(cpu, avr.adcConfig)];
  const random = seededRandom(1, 'transmitters');
  let printed = '';
  new avr.AVRUSART(cpu, avr.usart0Config, CLOCK_HZ).onByteTransmit = (byte) => {
    printed += String.fromCharCode(byte);
  };
  for (let t = 0; t < END_S; t += 20e-6) {
    const quarter = Math.floor((metresAt(t) / 0.5) * 2400 + 0.3) % 4;
    port.setPin(2, quarter === 1 || quarter === 2);
    port.setPin(3, quarter >= 2);
    port.setPin(4, !isDriving(t));
    const [inlet, outlet] = barAt(t);
    [adc.channelValues[0], adc.channelValues[1]] = [volts(inlet, 400), volts(outlet, 100)].map(
      (v) => v + NOISE_V * random.normal(),
    );
    for (const until = t * CLOCK_HZ; cpu.cycles < until; cpu.tick()) avr.avrInstruction(cpu);
  }
  return printed.slice(0, printed.lastIndexOf('\n') + 1);
}

test.skipIf(lacks('arduino-builder', 'avr-gcc', 'socat', 'mosquitto', 'pdftotext', 'qpdf'))(
  'the shipped sketch, on a simulated Uno, certifies the motion that drove its pins',
  async () => {
    const printed = runOnUno(compile());
    const [{ url }, cwd] = [await startMosquitto(), tempFolder()];
    const on = ['--bench', join(EXAMPLE, 'press.yaml'), '--broker', url];
    await startCli(['serve', ...on], { cwd }).waitFor(/Recording/);
    const { board } = await plugIn(join(cwd, 'tty'));
    expect(await runCli(['run', 'start', ...on], { cwd })).toMatchObject({ status: 0 });
    const agent = startCli(['agent', ...on, '--source', `serial:${join(cwd, 'tty')}`], { cwd });
    await agent.waitFor(/reading /);
    // The agent's complaint about the last line shows that it has read all the others.
    await writeFile(board, `\n${printed}the end\n`);
    await agent.waitFor(/bad lines \(1 so far\).*the end/);
    await agent.stop();
    const { id, verdict, certificate } = JSON.parse((await runCli(['run', 'stop', '--json', ...on], { cwd })).stdout);

    const archive = Archive.open(join(cwd, 'benchcert-data'));
    onTestFinished(() => archive.close());
    const { events, findings } = archive.folderOf(archive.get(id)).result();
    expect(verdict, JSON.stringify(findings)).toBe('pass');
    expect(events.map(({ kind }) => kind)).toEqual(['start', 'stop']);
    const [start, stop] = events.map(({ metrics }) => metrics);
    expect(start.steady_speed.value).toBeCloseTo(SPEED, 2);
    // Within one sample's travel, and two counts of the inlet's converter.
    expect(Math.abs(stop.braking_distance.value - (SPEED * STOP_S) / 2)).toBeLessThan(SPEED / 200);
    expect(Math.abs(stop.braking_time.value - STOP_S)).toBeLessThan(0.02);
    expect(Math.abs(start.peak_delta_p.value - 150e5)).toBeLessThan(1.1e5);
    expect(Math.abs(start.steady_delta_p.value - 80e5)).toBeLessThan(1.1e5);
    expect(readPdf(readFileSync(certificate)).text).toMatch(/Hydraulic press.*PASS/s);
  },
);
