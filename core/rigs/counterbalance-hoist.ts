import { term } from '../wording/term.js';
import { type RigWording, travel } from './rig-wording.js';

export const counterbalanceHoist = {
  methods: {
    lift: travel(
      'The cylinder raises the load from rest and stops it.',
      'El cilindro eleva la carga desde el reposo y la detiene.',
    ),
    lower: travel(
      'The cylinder lowers the load against the counterbalance valve and stops it.',
      'El cilindro baja la carga contra la válvula de contrabalance y la detiene.',
    ),
    hold: {
      en: 'The load hangs on the counterbalance valve with the directional valve centred. Drift is the change of position over time in the worst stretch of the hold.',
      es: 'La carga queda retenida por la válvula de contrabalance, con la válvula direccional centrada. La deriva es el cambio de posición por unidad de tiempo en el peor tramo de la retención.',
    },
  },
  terms: {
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
  },
  values: {
    pilot: {
      direct: { en: 'direct', es: 'directo' },
      remote: { en: 'remote', es: 'remoto' },
      mixed: { en: 'mixed', es: 'mixto' },
    },
  },
  findings: {
    'valve-assumed-centred': {
      code: 'assumed',
      en: 'There is no drive command, so the valve was taken to be centred throughout.',
      es: 'No hay orden de marcha, así que se supuso la válvula centrada todo el tiempo.',
    },
    'driven-or-falling': {
      code: 'assumed',
      en: 'There is no drive command to show whether the load was driven or fell at {at}; record the command, or the hold alone.',
      es: 'No hay orden de marcha que indique si la carga se accionó o cayó en {at}; registre la orden, o solo la retención.',
    },
  },
} as const satisfies RigWording;
