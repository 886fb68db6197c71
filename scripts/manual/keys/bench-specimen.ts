/** A valid bench file that shows each form of each key whose schema depends on what is written there. */
export const BENCH_SPECIMEN = `
version: 1
name: specimen
rig: generic
constants:
  bore: { value: 50 mm, accuracy: 0.05 mm }
  area: pi / 4 * bore^2
channels:
  drive_command:
  speed: { unit: rpm, conversion: { tare: 1 rpm } }
  position: { unit: rev, conversion: { type: encoder, counts: 4096, per: 1 rev } }
  pressure_in: { unit: bar, conversion: { type: 4-20mA, span: [0 bar, 400 bar], tare: { first: 2 s } } }
  pressure_out: { unit: bar, conversion: { type: 4-20mA, raw_unit: V, raw_span: [1 V, 5 V], span: [0 bar, 9 bar] } }
  torque: { unit: N·m, conversion: { type: linear, raw_unit: V, scale: 20 } }
  wheel_load: { unit: kN, conversion: { type: linear, raw_unit: mV, points: [[0 mV, 0 kN], [20 mV, 50 kN]] } }
  temperature: { unit: K, conversion: { type: polynomial, raw_unit: V, coefficients: [273, 100] } }
  flow: { unit: L/min, conversion: { type: table, raw_unit: V, points: [[0 V, 0 L/min], [5 V, 9 L/min]] } }
  force: { unit: kN, formula: pressure_in * area }
sources:
  modbus: { registers: { torque: { address: 0, type: float32 } } }
topics:
  - { topic: plant/valve, channel: drive_command, values: { open: 1, closed: false } }
file:
  map: { speed: Encoder }
trigger:
  start: { channel: drive_command, edge: rising }
  end: { channel: speed, below: 5 rpm }
parameters:
  design_life: 1000
procedures:
  stop:
  motion:
    settings: { load: 200 bar }
    windows:
      soak: { from: pressure_in > load, lasts: 60 s }
    metrics:
      held: { window: soak, unit: kN, formula: mean(force) }
    requirements:
      - { metric: held, min: 1 kN, source: Drawing, when: { load: 200 bar } }
    predictions:
      held: 2 kN
      braking_time: { value: 1 s }
      steady_speed: [{ value: 90 rpm, direction: forward }, 80 rpm]
`;

/** The same with the other forms of the keys that a file has only once. */
export const OTHER_FORMS = {
  trigger: {
    start: { channel: 'speed', above: '100 rpm', hysteresis: '20 rpm' },
    end: { channel: 'drive_command', edge: 'falling' },
  },
  parameters: { design_life: { hours: '5000 h' } },
};
