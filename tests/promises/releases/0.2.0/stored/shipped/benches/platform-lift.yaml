# Two hydraulic motors on one shaft, in parallel or in series, wind a platform up through 4:1 tackles.
# Figures are from the design by Escorcia and Ricardo (Universidad Industrial de Santander, 2008), unless marked
# project_default.
version: 1
name: platform-lift
title: { en: Hydraulic platform lift, es: Elevador hidráulico de plataforma }
rig: platform-lift

channels:
  position: { unit: m, accuracy: 0.5 mm, resolution: 0.1 mm, rate: 500 Hz, project_default: true }
  speed: { unit: m/s, range: [-2 m/s, 2 m/s], accuracy: 0.1 % of reading, rate: 500 Hz, project_default: true }
  # The two pressures are taken across one motor.
  pressure_in: { unit: bar, range: [0 bar, 400 bar], accuracy: 0.25 % of span, rate: 500 Hz, project_default: true }
  pressure_out:
    {
      unit: bar,
      range: [0 bar, 400 bar],
      accuracy: 0.25 % of span,
      rate: 500 Hz,
      optional: true,
      project_default: true,
    }
  drive_command: { rate: 500 Hz, optional: true }

parameters:
  flow: 24.6 L/min # from the pump
  displacement: 97 cm³/rev # of each motor
  drum_radius: 0.1364 m
  travel_per_turn: 0.21426 m
  travel: 2.5 m
  tare: 872 N # the empty platform
  rope_factor: 0.27809 # pull on the drums over the weight lifted, with the tackles' friction

  # What the predictions start from. The limits that decide a verdict are under procedures.
  modes:
    parallel:
      rated_load: 3500 N
      design_speed: 0.45 m/s
      acceleration_distance: [8 cm, 12 cm]
      braking_distance: [1 cm, 3 cm]
    series:
      rated_load: 1750 N
      design_speed: 0.90 m/s
      acceleration_distance: [14 cm, 17 cm]
      braking_distance: [3 cm, 5 cm]

  # The maker's figures for one motor: its torque and speed at each ΔP, for each flow.
  motor_map:
    delta_p: [14 bar, 28 bar, 41 bar, 55 bar, 69 bar, 83 bar, 97 bar, 110 bar, 124 bar, 165 bar]
    rows:
      - flow: 7.6 L/min
        torque: [15 N·m, 33 N·m, 50 N·m, 67 N·m, 84 N·m, 102 N·m, 119 N·m, 137 N·m, 154 N·m, 204 N·m]
        speed: [78 rpm, 76 rpm, 75 rpm, 73 rpm, 71 rpm, 68 rpm, 65 rpm, 61 rpm, 55 rpm, 33 rpm]
      - flow: 15.1 L/min
        torque: [15 N·m, 32 N·m, 49 N·m, 67 N·m, 85 N·m, 102 N·m, 120 N·m, 137 N·m, 154 N·m, 207 N·m]
        speed: [156 rpm, 155 rpm, 153 rpm, 151 rpm, 149 rpm, 147 rpm, 143 rpm, 139 rpm, 134 rpm, 113 rpm]
      - flow: 22.7 L/min
        torque: [14 N·m, 30 N·m, 48 N·m, 66 N·m, 84 N·m, 102 N·m, 119 N·m, 136 N·m, 155 N·m, 206 N·m]
        speed: [234 rpm, 233 rpm, 231 rpm, 230 rpm, 228 rpm, 224 rpm, 221 rpm, 217 rpm, 210 rpm, 189 rpm]
      - flow: 30.3 L/min
        torque: [12 N·m, 28 N·m, 46 N·m, 64 N·m, 81 N·m, 99 N·m, 116 N·m, 133 N·m, 151 N·m, 207 N·m]
        speed: [312 rpm, 311 rpm, 310 rpm, 308 rpm, 305 rpm, 303 rpm, 300 rpm, 295 rpm, 291 rpm, 269 rpm]

procedures:
  lift:
    settings: { mode: parallel } # load is the mode's rated load unless set
    requirements:
      - metric: steady_speed
        when: { mode: parallel }
        min: 0.405 m/s
        max: 0.495 m/s
        project_default: true
        source: &speed { en: Design speed ±10 %, es: Velocidad de diseño ±10 % }
      - {
          metric: steady_speed,
          when: { mode: series },
          min: 0.81 m/s,
          max: 0.99 m/s,
          project_default: true,
          source: *speed,
        }
      - metric: acceleration_distance
        when: { mode: parallel }
        min: 8 cm
        max: 12 cm
        source: &design
          en: Design target (Escorcia and Ricardo, 2008)
          es: Objetivo de diseño (Escorcia y Ricardo, 2008)
      - { metric: acceleration_distance, when: { mode: series }, min: 14 cm, max: 17 cm, source: *design }
      - { metric: braking_distance, when: { mode: parallel }, min: 1 cm, max: 3 cm, source: *design }
      - { metric: braking_distance, when: { mode: series }, min: 3 cm, max: 5 cm, source: *design }
      - metric: travel_time
        when: { mode: parallel }
        max: 6.3 s
        project_default: true
        source: &time { en: Time allowed for the full travel, es: Tiempo admitido para el recorrido total }
      - { metric: travel_time, when: { mode: series }, max: 3.3 s, project_default: true, source: *time }
      - metric: peak_delta_p
        max: 165 bar
        source: &peak { en: Peak pressure limit of the motors, es: Límite de presión máxima de los motores }
      - { metric: peak_running_delta_p, max: 165 bar, source: *peak }
      - metric: steady_delta_p
        max: 124 bar
        source: { en: Steady pressure limit of the motors, es: Límite de presión de régimen de los motores }

  lower:
    settings: { mode: parallel }
    requirements:
      - metric: peak_delta_p
        max: 900 psi
        source: &relief { en: Descent relief setting (900 psi), es: Ajuste del alivio de descenso (900 psi) }
      - { metric: peak_running_delta_p, max: 900 psi, source: *relief }
