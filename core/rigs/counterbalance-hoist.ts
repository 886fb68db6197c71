import { term } from '../wording/term.js';

export const COUNTERBALANCE_HOIST_TERMS = {
  hold: term(null, 'Hold', 'Retención'),

  pressure_pump: term('Pa', 'Pump pressure', 'Presión de la bomba'),
  pressure_cap: term('Pa', 'Cap-end pressure', 'Presión del lado del émbolo'),
  pressure_rod: term('Pa', 'Rod-end pressure', 'Presión del lado del vástago'),

  pilot: term(null, 'Pilot', 'Pilotaje'),
  flow: term('m³/s', 'Flow', 'Caudal'),
  valve_setting: term('Pa', 'Counterbalance setting', 'Ajuste de la válvula de contrabalance'),
  pilot_ratio: term('', 'Pilot ratio', 'Relación de pilotaje'),
  area_ratio: term('', 'Area ratio', 'Relación de áreas'),
  load_pressure: term('Pa', 'Load pressure', 'Presión de carga'),
  shortest_hold: term('s', 'Shortest hold judged', 'Retención mínima evaluada'),

  pump_pressure: term('Pa', 'Steady pump pressure', 'Presión de régimen de la bomba'),
  cap_pressure: term('Pa', 'Steady cap-end pressure', 'Presión de régimen, lado del émbolo'),
  rod_pressure: term('Pa', 'Steady rod-end pressure', 'Presión de régimen, lado del vástago'),
  peak_pump_pressure: term('Pa', 'Peak pump pressure', 'Presión máxima de la bomba'),
  peak_cap_pressure: term('Pa', 'Peak cap-end pressure', 'Presión máxima, lado del émbolo'),
  peak_rod_pressure: term('Pa', 'Peak rod-end pressure', 'Presión máxima, lado del vástago'),
  hydraulic_power: term('W', 'Hydraulic power', 'Potencia hidráulica'),
  drift: term('m/s', 'Drift', 'Deriva'),
  drift_distance: term('m', 'Distance drifted', 'Distancia de deriva'),
  hold_time: term('s', 'Time held', 'Tiempo de retención'),
};
