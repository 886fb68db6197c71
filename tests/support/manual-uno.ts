// The shipped sketch, compiled and run on a simulated Uno whose pins follow a cylinder.
import { execFileSync } from 'node:child_process';
import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as avr from 'avr8js';
import { onTestFinished } from 'vitest';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { plugIn } from './pty.js';
import { tempFolder } from './temp.js';

const CLOCK_HZ = 16e6;
const PERIOD_US = 5000;
/** Where the simulated sensors are connected, by their ids in the wiring diagram. */
export const PINS = { 'encoder-a': 'D2', 'encoder-b': 'D3', contact: 'D4', pressure_in: 'A0', pressure_out: 'A1' };
const pin = (id: keyof typeof PINS) => Number(PINS[id][1]);

/** The pump starts at 1.4 s. The rod reaches 0.25 m/s between 2 s and 2.4 s, and stops evenly in 0.4 s from 4 s. */
export const STROKE = { speed: 0.25, stopS: 0.4, peakBar: 150, steadyBar: 80 };
const [PUMP_AT, START_AT, STOP_AT, END_S] = [1.4, 2, 4, 5.6];
const ramp = (t: number, from: number, lasts: number) =>
  (Math.max(0, t - from) ** 2 - Math.max(0, t - from - lasts) ** 2) / (2 * lasts);
const metresAt = (t: number) => STROKE.speed * (ramp(t, START_AT, 0.4) - ramp(t, STOP_AT, STROKE.stopS));
/** The inlet goes from 5 bar to 160 bar while the rod speeds up, then to 90 bar; the outlet from 5 bar to 10 bar. */
function barAt(t: number): number[] {
  const step = (at: number) => Math.max(0, Math.min(1, (t - at) / 0.1));
  const [idle, on, off] = [5 * step(PUMP_AT), step(START_AT), step(STOP_AT)];
  return [idle + 155 * on - 70 * step(START_AT + 0.4) - 85 * off, idle + 5 * on - 5 * off];
}
/** What the transmitters read with no pressure. Unless they are zeroed, ΔP is 3 bar too high. */
const OFFSETS_BAR = [4, 1];
/** About half a count of the Uno's converter. */
const NOISE_V = 0.002;
const volts = (bar: number) => 220 * (0.004 + (0.016 * bar) / 400);

function compile(sketch: string): Uint16Array {
  const build = tempFolder();
  execFileSync('arduino-builder', [
    ...['-hardware', '/usr/share/arduino/hardware', '-hardware', '/usr/share/arduino-builder', '-tools', '/usr/bin'],
    ...['-fqbn', 'arduino:avr:uno', '-build-path', build],
    '-prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__',
    sketch,
  ]);
  execFileSync('avr-objcopy', ['-O', 'binary', '-R', '.eeprom', 'arduino.ino.elf', 'flash.bin'], { cwd: build });
  const flash = new Uint8Array(32 * 1024);
  flash.set(readFileSync(join(build, 'flash.bin')));
  return new Uint16Array(flash.buffer);
}

/** The lines that an Uno prints while its pins follow the stroke. */
export function runOnUno(sketch: string): string[] {
  const cpu = new avr.CPU(compile(sketch), 2048);
  new avr.AVRTimer(cpu, avr.timer0Config);
  const [port, adc] = [new avr.AVRIOPort(cpu, avr.portDConfig), new avr.AVRADC(cpu, avr.adcConfig)];
  const random = seededRandom(1, 'transmitters');
  let printed = '';
  new avr.AVRUSART(cpu, avr.usart0Config, CLOCK_HZ).onByteTransmit = (byte) => {
    printed += String.fromCharCode(byte);
  };
  for (let t = 0; t < END_S; t += 20e-6) {
    const quarter = Math.floor((metresAt(t) / 0.25) * 2400 + 0.3) % 4;
    port.setPin(pin('encoder-a'), quarter === 1 || quarter === 2);
    port.setPin(pin('encoder-b'), quarter >= 2);
    port.setPin(pin('contact'), t < START_AT || t >= STOP_AT);
    [adc.channelValues[pin('pressure_in')], adc.channelValues[pin('pressure_out')]] = barAt(t).map(
      (bar, i) => volts(bar + OFFSETS_BAR[i]) + NOISE_V * random.normal(),
    );
    for (const until = t * CLOCK_HZ; cpu.cycles < until; cpu.tick()) avr.avrInstruction(cpu);
  }
  return printed.split(/(?<=\n)/).slice(0, -1);
}

/**
 * Sends those lines to a serial port in real time, which the simulated Uno is too slow for. While it waits, before the
 * stroke and after it, it repeats a second of rest with the clock moved on.
 */
export async function playOn(port: string, lines: readonly string[]): Promise<{ stroke(): Promise<void> }> {
  const board = createWriteStream((await plugIn(port)).board).on('error', () => {});
  const [began, second] = [performance.now(), 1e6 / PERIOD_US];
  let [sent, next, end] = [0, 0, second];
  let played = () => {};
  const timer = setInterval(() => {
    for (; sent * PERIOD_US < (performance.now() - began) * 1000; sent++, next++) {
      if (next === lines.length) played();
      if (next === end) next -= second;
      board.write(lines[next].replace(/^\d+/, (micros) => `${Number(micros) + (sent - next) * PERIOD_US}`));
    }
  }, 20);
  onTestFinished(() => {
    clearInterval(timer);
    board.destroy();
  });
  return {
    stroke: () =>
      new Promise((resolve) => {
        [end, played] = [lines.length, resolve];
      }),
  };
}
