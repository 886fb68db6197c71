import { term } from '../wording/term.js';

export const HYDRAULIC_MOTOR_TERMS = {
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
};
