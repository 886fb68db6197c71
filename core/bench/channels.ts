import type { Language, Translated } from '../wording/language.js';

export const CHANNEL_NAME = /^[a-z][a-z0-9_]{0,39}$/;

interface StandardChannel extends Translated {
  /** The SI units it may convert to. A command is a pure number, active when not zero. */
  readonly units: readonly string[];
}

const channel = (units: string[], en: string, es: string): StandardChannel => ({ units, en, es });

/** The channels that mean the same on every bench. A bench file may add its own. */
export const STANDARD_CHANNELS: ReadonlyMap<string, StandardChannel> = new Map([
  ['speed', channel(['m/s', 'rad/s'], 'Speed', 'Velocidad')],
  ['position', channel(['m', 'rad'], 'Position', 'Posición')],
  ['pressure_in', channel(['Pa'], 'Inlet pressure', 'Presión de entrada')],
  ['pressure_out', channel(['Pa'], 'Outlet pressure', 'Presión de salida')],
  ['drive_command', channel([''], 'Drive command', 'Orden de marcha')],
  ['brake_command', channel([''], 'Brake command', 'Orden de freno')],
  ['brake_pressure', channel(['Pa'], 'Brake pressure', 'Presión de freno')],
  ['torque', channel(['N·m'], 'Torque', 'Par')],
  ['wheel_load', channel(['N'], 'Wheel load', 'Carga de rueda')],
  ['temperature', channel(['K'], 'Temperature', 'Temperatura')],
]);

export const isCommand = (name: string): boolean => name.endsWith('_command');

export const channelLabel = (name: string, language: Language): string =>
  STANDARD_CHANNELS.get(name)?.[language] ?? name;
