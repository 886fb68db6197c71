# A cylinder holds a load on a 1:1 rope, and retracts to lift it. A counterbalance valve governs the descent.
# Figures are from the design by Páez (Universidad Industrial de Santander, 2011), unless marked project_default.
version: 1
name: counterbalance-hoist
title: { en: Counterbalance valve hoist, es: Elevador con válvula de contrabalance }
rig: counterbalance-hoist

channels:
  position: { unit: m, accuracy: 0.5 mm, resolution: 0.1 mm, rate: 500 Hz, project_default: true }
  speed: { unit: m/s, range: [-2 m/s, 2 m/s], accuracy: 0.1 % of reading, rate: 500 Hz, project_default: true }
  pressure_pump: { unit: psi, range: [0 bar, 400 bar], accuracy: 0.25 % of span, rate: 500 Hz, project_default: true }
  # The roles make ΔP the rod end minus the cap end.
  pressure_rod:
    {
      role: pressure_in,
      unit: psi,
      range: [0 bar, 400 bar],
      accuracy: 0.25 % of span,
      rate: 500 Hz,
      project_default: true,
    }
  pressure_cap:
    {
      role: pressure_out,
      unit: psi,
      range: [0 bar, 400 bar],
      accuracy: 0.25 % of span,
      rate: 500 Hz,
      project_default: true,
    }
  drive_command: { rate: 500 Hz, optional: true }

parameters:
  bore: 2 in
  rod: 1 in
  stroke: 2.5 m
  load: 1200 kgf
  flow: 6 gpm # as installed; the design used 12 gpm
  pulley_factor: 1.3809 # friction multiplies the load by this while lifting, and divides it while lowering
  valve_setting: 1800 psi
  pilot_ratio: 5
  directional_valve: { drop: 1 psi, at_flow: 1.2 gpm } # each way; it grows with the square of the flow
  fittings_drop: 30 psi
  check_valve_drop: 13 psi
  hold: # project defaults
    settling: 2 s # left out after the valve is centred, while the load stops
    shortest: 10 s # a shorter hold is incomplete
    window: 1 min # drift is that of the worst stretch this long

procedures:
  lower:
    settings: { pilot: mixed } # direct, remote or mixed
    requirements:
      - metric: braking_distance
        max: 10 cm
        source: &design { en: "Design target (Páez, 2011)", es: "Objetivo de diseño (Páez, 2011)" }
      - { metric: braking_time, max: 1 s, source: *design }
      - &pump
        metric: peak_pump_pressure
        max: 3000 psi
        source: &rating { en: Pressure limit of the circuit (3000 psi), es: Límite de presión del circuito (3000 psi) }
      - &cap { metric: peak_cap_pressure, max: 3000 psi, source: *rating }
      - &rod { metric: peak_rod_pressure, max: 3000 psi, source: *rating }

  lift:
    requirements: [*pump, *cap, *rod]

  hold:
    requirements:
      - metric: drift
        max: 10 mm/min
        project_default: true
        source: { en: 10 mm/min with the valve centred, es: 10 mm/min con la válvula centrada }
