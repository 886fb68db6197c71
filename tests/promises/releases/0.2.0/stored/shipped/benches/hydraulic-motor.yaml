# A gerotor motor turns a pendulum through a reducer, one way only.
# Figures are from Ortiz and Ramírez (Universidad Industrial de Santander, 2022), unless marked project_default.
version: 1
name: hydraulic-motor
title: { en: Hydraulic motor bench, es: Banco de motor hidráulico }
rig: hydraulic-motor

channels:
  position: # the arm's angle from the bottom; it may wrap
    { unit: deg, accuracy: 0.1 deg, rate: 1000 Hz, project_default: true }
  speed: # of the arm, not of the motor
    { unit: rpm, accuracy: 0.1 % of reading, rate: 1000 Hz, optional: true, project_default: true }
  pressure_in: { unit: psi, range: [0 bar, 400 bar], accuracy: 0.25 % of span, rate: 1000 Hz, project_default: true }
  pressure_out:
    {
      unit: psi,
      range: [0 bar, 400 bar],
      accuracy: 0.25 % of span,
      rate: 1000 Hz,
      optional: true,
      project_default: true,
    }
  flow: # into the motor
    { unit: gpm, accuracy: 0.5 % of reading, rate: 200 Hz, optional: true, project_default: true }
  drive_command: { rate: 1000 Hz, optional: true }

parameters:
  motor:
    displacement: 2.2 in³/rev
    rated_pressure: 1800 psi # continuous; the two torques are those at this ΔP
    starting_torque: 410 lbf·in
    running_torque: 495.5 lbf·in
  supply_flow: 5 gpm
  reducer: { ratio: 25, efficiency: 0.91 }
  # Gravity torques are those with the arm level.
  arm: { inertia: 33.98 lbf·in·s², gravity_torque: 820.6 lbf·in } # with its pin
  disc: { inertia: 88.76 lbf·in·s², gravity_torque: 1855 lbf·in } # each
  max_discs: 4
  sweep: 60 deg
  design_sweep_time: 1 s
  design_speed: 20 rpm
  level_within: 5 deg # project default: a start from further off level is not the prescribed test

procedures:
  start:
    settings: { discs: 4 }
    requirements:
      - metric: sweep_time
        max: 1 s
        source: { en: "Design of the bench (Ortiz and Ramírez, 2022)", es: "Diseño del banco (Ortiz y Ramírez, 2022)" }
      - metric: peak_delta_p
        max: 2400 psi
        source: { en: Intermittent rating of the motor, es: Presión intermitente admisible del motor }
      - metric: peak_inlet_pressure
        max: 2500 psi
        source: { en: Inlet pressure limit of the design, es: Límite de presión de entrada del diseño }
  revolution:
    settings: { discs: 4 }
    requirements:
      - metric: speed_ratio
        max: 110 %
        project_default: true
        source: { en: The brake valve holds the falling load, es: La válvula de frenado retiene la carga en la bajada }
