import { term } from '../wording/term.js';
import type { RigWording } from './rig-wording.js';

export const drumTipper = {
  methods: {
    cycle: {
      en: 'The cylinders raise the arm while the gearmotor tips the drum. The cycle is timed, and the height and tilt are taken at rest after it.',
      es: 'Los cilindros elevan el brazo mientras el motorreductor vuelca el tambor. Se cronometra el ciclo, y la altura y la inclinación se toman en reposo al terminar.',
    },
  },
  terms: {
    cycle: term(null, 'Cycle', 'Ciclo'),
    tilt: term('rad', 'Tilt', 'Inclinación'),
    arm_angle: term('rad', 'Arm angle', 'Ángulo del brazo'),
    rated_actuator_force: term('N', 'Rated force per cylinder', 'Fuerza nominal por cilindro'),
    jerk_time: term('s', 'Jerk ramp', 'Rampa de sobreaceleración'),
    arm_cruise_speed: term('rad/s', 'Cruise speed of the arm', 'Velocidad de crucero del brazo'),
    design_life: term('', 'Design life in cycles', 'Vida de diseño en ciclos'),

    cycle_time: term('s', 'Cycle time', 'Tiempo de ciclo'),
    final_height: term('m', 'Final height', 'Altura final'),
    final_tilt: term('rad', 'Final tilt', 'Inclinación final'),
    initial_actuator_force: term('N', 'Initial force per cylinder', 'Fuerza inicial por cilindro'),
    peak_actuator_force: term('N', 'Peak force per cylinder', 'Fuerza máxima por cilindro'),
    arm_travel: term('rad', 'Arm travel', 'Recorrido del brazo'),
    profile_deviation: term('rad', 'Largest departure from the S-curve', 'Desvío máximo de la curva en S'),
    peak_tilt_torque: term('N·m', 'Peak tilting torque', 'Par de volteo máximo'),
  },
  findings: {
    'steady-supply': {
      code: 'assumed',
      en: '{channel} holds one value throughout; it was taken for a regulated supply, not a stuck sensor.',
      es: '{channel} mantiene un único valor; se tomó como un suministro regulado, no como un sensor bloqueado.',
    },
  },
} as const satisfies RigWording;
