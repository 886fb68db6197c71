import type { Bench } from '../../core/bench.js';
import { STANDARD_CHANNELS } from '../../core/channels.js';
import { rawName } from '../../core/conversion.js';
import { nameKey } from './headings.js';

export const TIME = 'time';

/** Besides each standard channel's name and its English and Spanish labels. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  time: 'time, t, tiempo, timestamp, elapsed, elapsed time, relative time, date time, epoch, unix time, tiempo transcurrido, fecha hora, fecha y hora, marca de tiempo',
  speed: 'velocity, vel, shaft speed, angular speed, velocidad angular, velocidad de giro',
  position: 'pos, displacement, desplazamiento',
  pressure_in: 'p in, pressure inlet, input pressure, p entrada',
  pressure_out: 'p out, pressure outlet, output pressure, p salida',
  drive_command: 'drive cmd, comando de marcha, mando de marcha, señal de marcha',
  brake_command: 'brake cmd, comando de freno, mando de freno, señal de freno, orden de frenado',
  brake_pressure: 'p brake, presión de frenado, p freno',
  torque: 'brake torque, par de frenado, par de freno',
  wheel_load: 'carga en la rueda, carga sobre la rueda',
  temperature: 'temp',
};

/** The bench file's name for the channel that plays a standard role. */
export function ownName(bench: Bench, channel: string): string {
  if (bench.channels.has(channel)) return channel;
  return [...bench.channels].find(([, { role }]) => role === channel)?.[0] ?? channel;
}

/** Channels by the `nameKey` of each thing that a header may call them. The bench file's own names win. */
export function channelsByKey(bench: Bench): ReadonlyMap<string, string> {
  const standard = [TIME, ...STANDARD_CHANNELS.keys()].flatMap((channel) => {
    const { en = channel, es = channel } = STANDARD_CHANNELS.get(channel) ?? {};
    const names = [channel, en, es, ...(OTHER_NAMES[channel]?.split(', ') ?? [])];
    return names.map((name) => [nameKey(name), ownName(bench, channel)] as const);
  });
  const own = [...bench.channels].flatMap(([name, { conversion }]) => (conversion ? [rawName(name), name] : [name]));
  return new Map([...standard, ...own.map((name) => [nameKey(name), name] as const)]);
}

/** A header that says "pressure" and not which one. */
export const isBarePressure = (name: string): boolean => ['pressure', 'presion'].includes(nameKey(name));
