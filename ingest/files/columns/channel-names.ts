import type { Bench } from '../../../core/bench/bench.js';
import { STANDARD_CHANNELS } from '../../../core/bench/channels.js';
import { rawName } from '../../../core/bench/conversion.js';
import { LANGUAGES } from '../../../core/wording/language.js';
import { termLabel } from '../../../core/wording/terms.js';
import { hasKnownUnit, nameKey, waysToRead } from './headings.js';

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

/** Names that stand for a channel only where no column has one of those above, and the unit suits. */
const LOOSE_NAMES: Readonly<Record<string, string>> = {
  speed:
    'vehicle speed, veh speed, vehicle velocity, car speed, gps speed, speed gps, gps velocity, gnss speed, ground speed, speed over ground, road speed, linear speed, rotational speed, rotation speed, angular velocity, motor speed, drum speed, dyno speed, flywheel speed, rod speed, piston speed, cylinder speed, actual speed, measured speed, spd, velocidad vehículo, velocidad gps, velocidad lineal, velocidad rotación, velocidad motor, velocidad eje, velocidad volante, velocidad vástago, geschwindigkeit, drehzahl, vitesse',
  position:
    'distance, stroke, travel, rod position, piston position, cylinder position, actuator position, actual position, distancia, carrera, recorrido, posición vástago, posición cilindro, weg',
  brake_command: 'brake trigger, brake switch, brake signal, disparo freno',
  brake_pressure: 'brake line pressure, brake press, brake pres, bremsdruck',
  pressure_in: 'inlet press, pressure input',
  pressure_out: 'outlet press, pressure output',
  torque: 'braking torque, shaft torque, motor torque, par motor, drehmoment',
};

export const looseNamesByKey = (bench: Bench): ReadonlyMap<string, string> =>
  new Map(
    Object.entries(LOOSE_NAMES).flatMap(([role, names]) => {
      const channel = ownName(bench, role);
      const computed = [...bench.computed].some(([name, spec]) => name === channel || spec.role === role);
      return computed ? [] : names.split(', ').map((name) => [nameKey(name), channel] as const);
    }),
  );

/** Headers that are a unit of time and nothing else, as a sketch prints them. */
export const COUNTER_NAMES = ['millis', 'micros', 'milliseconds', 'seconds', 'segundos', 'secs', 'sec', 'ms'];

const TIME_KEYS = new Set([
  ...OTHER_NAMES.time.split(', ').map(nameKey),
  ...COUNTER_NAMES.slice(0, 2),
  'hora',
  'fecha',
  'date',
  'zeit',
]);

/** Whether a cell could head the time column. */
export const namesTime = (header: string): boolean =>
  waysToRead({ number: 0, header, numeric: true }).some(
    (way) => TIME_KEYS.has(nameKey(way.name)) && (!way.suffix || hasKnownUnit(way)),
  );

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
