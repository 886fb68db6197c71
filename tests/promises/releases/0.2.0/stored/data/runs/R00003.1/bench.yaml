# An imaginary hydraulic winch.
version: 1
name: winch
title: { en: Hydraulic winch, es: Cabrestante hidráulico }
rig: generic

channels:
  rope_speed: { role: speed, unit: m/min, range: [-100 m/min, 100 m/min], accuracy: 0.2 % of reading, rate: 100 Hz }
  port_a: { role: pressure_in, unit: psi, range: [0 psi, 3000 psi], accuracy: 0.25 % of span, rate: 100 Hz }
  port_b: { role: pressure_out, unit: bar, range: [0 bar, 250 bar], accuracy: 0.25 % of span, rate: 100 Hz }
  hoist_command: { role: drive_command, rate: 100 Hz }

procedures:
  motion:
    requirements:
      - { metric: braking_distance, max: 30 cm, source: Example specification }
      - { metric: peak_delta_p, max: 2200 psi, source: Example specification }
    predictions:
      acceleration_time: 0.8 s
      braking_distance: 24 cm
      steady_speed: { value: 45 m/min, band: 5 %, binding: true }
