import { term } from './term.js';

/** Lengths here are angles on a rotary bench. */
export const MOTION_TERMS = {
  steady_speed: term('m/s', 'Steady speed', 'Velocidad de régimen'),
  acceleration_distance: term('m', 'Acceleration distance', 'Distancia de aceleración'),
  initial_speed: term('m/s', 'Initial speed', 'Velocidad inicial'),
  braking_distance: term('m', 'Braking distance', 'Distancia de frenado'),
  mean_deceleration: term('m/s²', 'Mean deceleration over distance', 'Deceleración media en distancia'),
  time_mean_deceleration: term('m/s²', 'Mean deceleration over time', 'Deceleración media en tiempo'),
  mfdd: term('m/s²', 'Mean fully developed deceleration', 'Deceleración media estabilizada'),
  final_speed: term('m/s', 'Final speed', 'Velocidad final'),
  snub_distance: term('m', 'Snub distance', 'Distancia de frenado parcial'),
  snub_deceleration: term('m/s²', 'Snub deceleration', 'Deceleración de frenado parcial'),
};

export const STANDARD_TERMS = {
  runs: term(null, 'Runs', 'Ensayos'),
  limit: term(null, 'Limit', 'Límite'),
  marks: term(null, 'Engineer’s marks', 'Marcas del ingeniero'),
  method: term(null, 'Version of the method', 'Versión del método'),
  start: term(null, 'Start', 'Arranque'),
  stop: term(null, 'Stop', 'Frenado'),
  snub: term(null, 'Snub', 'Frenado parcial'),
  coast: term(null, 'Coast', 'Marcha libre'),
  run: term(null, 'Whole run', 'Ensayo completo'),
  forward: term(null, 'Forward', 'Avance'),
  reverse: term(null, 'Reverse', 'Retroceso'),
  motion: term(null, 'Starts and stops', 'Arranques y frenados'),

  acceleration_time: term('s', 'Acceleration time', 'Tiempo de aceleración'),
  rise_time: term('s', 'Rise time', 'Tiempo de subida'),
  braking_time: term('s', 'Braking time', 'Tiempo de frenado'),
  snub_time: term('s', 'Snub time', 'Tiempo de frenado parcial'),
  delta_p: term('Pa', 'ΔP', 'ΔP'),
  peak_delta_p: term('Pa', 'Peak ΔP', 'ΔP máxima'),
  steady_delta_p: term('Pa', 'Steady ΔP', 'ΔP de régimen'),
};
