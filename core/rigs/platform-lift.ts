import { term } from '../wording/term.js';

export const PLATFORM_LIFT_TERMS = {
  lift: term(null, 'Lifting', 'Ascenso'),
  lower: term(null, 'Lowering', 'Descenso'),

  mode: term(null, 'Motor connection', 'Conexión de los motores'),
  load: term('N', 'Load', 'Carga'),
  rated_load: term('N', 'Rated load', 'Carga nominal'),
  full_travel: term('m', 'Full travel', 'Recorrido total'),
  flow_per_motor: term('m³/s', 'Flow per motor', 'Caudal por motor'),
  torque_per_motor: term('N·m', 'Torque per motor', 'Par por motor'),
  design_speed: term('m/s', 'Design speed', 'Velocidad de diseño'),
  shortest_ramp: term('s', 'Shortest design ramp', 'Rampa de diseño más corta'),
  longest_ramp: term('s', 'Longest design ramp', 'Rampa de diseño más larga'),
  slack_distance: term('m', 'Shortest stop with taut ropes', 'Frenado mínimo con cables tensos'),

  travel_time: term('s', 'Travel time', 'Tiempo de recorrido'),
  travel_distance: term('m', 'Distance travelled', 'Distancia recorrida'),
  mean_speed: term('m/s', 'Mean speed', 'Velocidad media'),
  peak_running_delta_p: term('Pa', 'Peak ΔP between start and stop', 'ΔP máxima entre arranque y frenado'),
};
