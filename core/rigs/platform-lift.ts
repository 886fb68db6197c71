import { term } from '../wording/term.js';
import { type RigWording, travel } from './rig-wording.js';

export const platformLift = {
  methods: {
    lift: travel(
      'The motors raise the loaded platform from rest and stop it.',
      'Los motores elevan la plataforma cargada desde el reposo y la detienen.',
    ),
    lower: travel(
      'The motors lower the loaded platform from rest and stop it.',
      'Los motores bajan la plataforma cargada desde el reposo y la detienen.',
    ),
  },
  terms: {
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
  },
  values: {
    mode: {
      parallel: { en: 'parallel', es: 'en paralelo' },
      series: { en: 'series', es: 'en serie' },
    },
  },
  findings: {
    // The hoist gives these two as well.
    'lowering-left-out': {
      code: 'assumed',
      en: 'Movements that the pressures show to be lowering were not judged: {count} in all, the first at {at}. Procedure lower judges them.',
      es: 'No se evaluaron los movimientos que, según las presiones, son descensos: {count} en total, el primero en {at}. Los evalúa el procedimiento «Descenso».',
    },
    'lifting-left-out': {
      code: 'assumed',
      en: 'Movements that the pressures show to be lifting were not judged: {count} in all, the first at {at}. Procedure lift judges them.',
      es: 'No se evaluaron los movimientos que, según las presiones, son ascensos: {count} en total, el primero en {at}. Los evalúa el procedimiento «Ascenso».',
    },
  },
} as const satisfies RigWording;
