import { channelLabel } from './channels.js';
import type { Language, Translated } from './language.js';

/** A metric or an item of a set-up. */
export interface Term extends Translated {
  /** Its SI unit, or null for a name such as a configuration's. On a rotary bench, `m` in a motion metric is `rad`. */
  readonly unit: string | null;
}

const term = (unit: string | null, en: string, es: string): Term => ({ unit, en, es });

const TERMS: ReadonlyMap<string, Term> = new Map(
  Object.entries({
    start: term(null, 'Start', 'Arranque'),
    stop: term(null, 'Stop', 'Frenado'),

    initial_speed: term('m/s', 'Initial speed', 'Velocidad inicial'),
    braking_time: term('s', 'Braking time', 'Tiempo de frenado'),
    braking_distance: term('m', 'Braking distance', 'Distancia de frenado'),
    mean_deceleration: term('m/s²', 'Mean deceleration over distance', 'Deceleración media en distancia'),
    time_mean_deceleration: term('m/s²', 'Mean deceleration over time', 'Deceleración media en tiempo'),
    mfdd: term('m/s²', 'Mean fully developed deceleration', 'Deceleración media estabilizada'),
    peak_delta_p: term('Pa', 'Peak ΔP', 'ΔP máxima'),

    aircraft: term(null, 'Aircraft', 'Aeronave'),
    condition: term(null, 'Condition', 'Condición'),
    configuration: term(null, 'Flywheel configuration', 'Configuración de volantes'),
    track_radius: term('m', 'Track radius', 'Radio de pista'),
    inertia: term('kg·m²', 'Inertia', 'Inercia'),
    energy: term('J', 'Prescribed energy', 'Energía prescrita'),
    shaft_speed: term('rad/s', 'Shaft speed', 'Velocidad del eje'),
    track_speed: term('m/s', 'Track speed', 'Velocidad de pista'),
    wheel_load: term('N', 'Wheel load', 'Carga de rueda'),
    kinetic_energy: term('J', 'Kinetic energy', 'Energía cinética'),
    flywheel_torque: term('N·m', 'Mean flywheel torque', 'Par medio en el volante'),
    peak_brake_pressure: term('Pa', 'Peak brake pressure', 'Presión de freno máxima'),
  }),
);

export const findTerm = (name: string): Term | undefined => TERMS.get(name);

/** The label of a metric, a set-up item, an event kind, a procedure or a channel. An unknown name stands for itself. */
export const termLabel = (name: string, language: Language): string =>
  TERMS.get(name)?.[language] ?? channelLabel(name, language);
