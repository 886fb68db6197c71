import { term } from '../wording/term.js';
import type { RigWording } from './rig-wording.js';

export const hydraulicMotor = {
  methods: {
    start: {
      en: 'The motor raises the loaded arm from rest and level through the sweep angle. The starting torque follows from the sweep time, the inertia and the weight of the arm.',
      es: 'El motor eleva el brazo cargado, desde el reposo en horizontal, a lo largo del ángulo de barrido. El par de arranque se deduce del tiempo de barrido, la inercia y el peso del brazo.',
    },
    revolution: {
      en: 'The motor turns the loaded arm continuously. In each whole turn, the mean speed on the way down is compared with that on the way up.',
      es: 'El motor hace girar el brazo cargado de forma continua. En cada vuelta completa, la velocidad media de bajada se compara con la de subida.',
    },
  },
  terms: {
    revolution: term(null, 'Revolution', 'Vuelta'),
    discs: term('', 'Discs', 'Discos'),
    gravity_torque: term('N·m', 'Gravity torque, arm level', 'Par gravitatorio con el brazo horizontal'),
    sweep: term('rad', 'Sweep', 'Ángulo de barrido'),

    sweep_time: term('s', 'Sweep time', 'Tiempo de barrido'),
    start_angle: term('rad', 'Arm angle at rest', 'Ángulo del brazo en reposo'),
    angular_acceleration: term('rad/s²', 'Angular acceleration', 'Aceleración angular'),
    output_torque: term('N·m', 'Starting torque at the arm', 'Par de arranque en el brazo'),
    starting_torque: term('N·m', 'Starting torque at the motor', 'Par de arranque en el motor'),
    starting_factor: term('', 'Starting factor', 'Factor de arranque'),
    peak_inlet_pressure: term('Pa', 'Peak inlet pressure', 'Presión de entrada máxima'),
    volumetric_efficiency: term('1', 'Volumetric efficiency', 'Rendimiento volumétrico'),
    rising_speed: term('rad/s', 'Rising speed', 'Velocidad de subida'),
    falling_speed: term('rad/s', 'Falling speed', 'Velocidad de bajada'),
    peak_falling_speed: term('rad/s', 'Peak falling speed', 'Velocidad de bajada máxima'),
    speed_ratio: term('1', 'Falling over rising speed', 'Velocidad de bajada sobre la de subida'),
    overrun: term('1', 'Overrun', 'Embalamiento'),
    level_delta_p: term('Pa', 'ΔP lifting, arm level', 'ΔP en subida con el brazo horizontal'),
  },
  findings: {
    'part-turns': {
      code: 'assumed',
      en: 'Only whole turns, from the bottom to the bottom, were judged; the parts before and after them were left out.',
      es: 'Solo se evaluaron vueltas completas, entre dos pasos por el punto inferior; se omitieron los tramos anterior y posterior.',
    },
  },
} as const satisfies RigWording;
