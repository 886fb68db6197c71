import { appendFileSync } from 'node:fs';
import { seededRandom } from '../../../fixtures/simulators/random.js';

const HEADER =
  'time [s],speed [m/s],position [m],pressure_in [bar],pressure_out [bar],drive_command,brake_pressure [bar],torque [N·m],temperature [°C]\n';

const [SPEED, DELAY_S, RAMP_S, STOP_S] = [0.8, 0.04, 0.7, 0.6];

/** Of every stop, in metres: the full speed through the delay, and then an even slowing. */
export const BRAKING_DISTANCE = SPEED * (DELAY_S + STOP_S / 2);

export interface Cycles {
  readonly count: number;
  readonly rate_hz: number;
  readonly period_s: number;
  /** When in each cycle the drive is switched on and off. */
  readonly on_s: number;
  readonly off_s: number;
}

/** A simulated CSV of 8 noisy channels, with a start and a stop in each cycle. */
export function writeCycles(path: string, { count, rate_hz, period_s, on_s, off_s }: Cycles): void {
  const rows = count * rate_hz * period_s;
  const { normal } = seededRandom(1, 'bench');
  const noisy = (value: number, sigma: number, places: number) => (value + sigma * normal()).toFixed(places);
  const bump = (x: number) => Math.exp(-(x * x));
  let [text, position] = [HEADER, 0];
  for (let i = 0; i < rows; i++) {
    const t = (i % (rate_hz * period_s)) / rate_hz;
    const speed = SPEED * Math.max(0, Math.min(1, (t - on_s - DELAY_S) / RAMP_S, 1 - (t - off_s - DELAY_S) / STOP_S));
    const on = Number(t >= on_s && t < off_s);
    position += speed / rate_hz;
    const inlet = 4 + on * (60 + 50 * bump((t - on_s - 0.25) / 0.08));
    const outlet = 4 + 140 * bump((t - off_s - 0.3) / 0.09);
    const pressures = [inlet, outlet].map((bar) => noisy(bar, 0.15, 3));
    const others = [noisy(0, 0.15, 3), noisy(100 * on, 0.3, 2), noisy(40, 0.3, 2)];
    text += `${i / rate_hz},${noisy(speed, 0.0015, 5)},${position.toFixed(4)},${pressures},${on},${others}\n`;
    if (text.length < 1e6 && i < rows - 1) continue;
    appendFileSync(path, text);
    text = '';
  }
}
