import type { Bench } from '../../../core/bench/bench.js';
import { STANDARD_CHANNELS } from '../../../core/bench/channels.js';
import { rawName } from '../../../core/bench/conversion.js';
import { LANGUAGES } from '../../../core/wording/language.js';
import { termLabel } from '../../../core/wording/terms.js';
import { nameKey } from './headings.js';

export const TIME = 'time';
export const DATE = 'date';

/** Besides each channel's name and its English and Spanish labels. */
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
  tilt: 'tilt angle, inclination, ángulo de inclinación, ángulo de vuelco',
  pressure_cap:
    'cap pressure, cap side pressure, piston side pressure, p cap, presión de émbolo, presión de pistón, presión lado pistón',
  pressure_rod: 'rod pressure, rod side pressure, p rod, presión de vástago, p vástago',
  pressure_pump: 'p pump, p bomba',
  flow: 'flow rate, flujo',
};

/** The bench file's name for the channel that plays a standard role. */
export function ownName(bench: Bench, channel: string): string {
  if (bench.channels.has(channel)) return channel;
  return [...bench.channels].find(([, { role }]) => role === channel)?.[0] ?? channel;
}

/** Channels by the `nameKey` of each thing that a header may call them. The bench file's own names win. None is computed. */
export function channelsByKey(bench: Bench): ReadonlyMap<string, string> {
  const standard = [TIME, ...STANDARD_CHANNELS.keys()].flatMap((channel) => {
    const { en = channel, es = channel } = STANDARD_CHANNELS.get(channel) ?? {};
    const names = [channel, en, es, ...(OTHER_NAMES[channel]?.split(', ') ?? [])];
    return names.map((name) => [nameKey(name), ownName(bench, channel)] as const);
  });
  const own = [...bench.channels].flatMap(([name, { conversion }]) => (conversion ? [rawName(name), name] : [name]));
  const labelled = [...bench.channels.keys()].flatMap((channel) => {
    const others = Object.hasOwn(OTHER_NAMES, channel) ? OTHER_NAMES[channel].split(', ') : [];
    const terms = { [channel]: { label: bench.channels.get(channel)?.label } };
    const labels = LANGUAGES.flatMap((language) => [termLabel(channel, language), termLabel(channel, language, terms)]);
    const names = [...labels, ...others];
    return names.map((name) => [nameKey(name), channel] as const);
  });
  const all = new Map([...labelled, ...standard, ...own.map((name) => [nameKey(name), name] as const)]);
  const computed = [...bench.computed.keys()].map(nameKey);
  return new Map([...all].filter(([key, channel]) => !bench.computed.has(channel) && !computed.includes(key)));
}

/** A header that says "pressure" and not which one. */
export const isBarePressure = (name: string): boolean => ['pressure', 'presion'].includes(nameKey(name));
