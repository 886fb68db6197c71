# An aircraft wheel is pressed on a spinning flywheel, the drive is declutched, and the wheel's brake stops it.
# Figures are from the design by Zacco and Trapani (Córdoba), unless marked project_default.
version: 1
name: brake-dynamometer
title: { en: Aircraft brake dynamometer, es: Dinamómetro de frenos de aeronave }
rig: brake-dynamometer

channels:
  speed: # of the shaft
    { unit: rpm, range: [-2000 rpm, 2000 rpm], accuracy: 0.1 % of reading, rate: 25 Hz, project_default: true }
  brake_command: { rate: 25 Hz, optional: true }
  drive_command: { rate: 25 Hz, optional: true }
  brake_pressure:
    {
      unit: bar,
      range: [0 bar, 400 bar],
      accuracy: 0.25 % of span,
      rate: 25 Hz,
      optional: true,
      project_default: true,
    }
  wheel_load: { unit: daN, range: [0 daN, 10000 daN], accuracy: 0.5 % of reading, rate: 25 Hz, project_default: true }
  torque: # at the brake
    {
      unit: N·m,
      range: [0 N·m, 40000 N·m],
      accuracy: 0.5 % of reading,
      rate: 25 Hz,
      optional: true,
      project_default: true,
    }
  temperature: # of the brake
    { unit: °C, range: [-20 °C, 1200 °C], accuracy: 2.5 °C, rate: 10 Hz, optional: true, project_default: true }

parameters:
  # The wheel can ride on any flywheel that is coupled.
  # After a coast-down, add its bearing_drag and windage_drag to the configuration: stops then report brake_energy.
  configurations:
    I: { inertia: 314.2 kg·m², track_radii: [0.60 m] }
    II: { inertia: 1137 kg·m², track_radii: [0.60 m, 0.75 m] }
    III: { inertia: 3250 kg·m², track_radii: [0.60 m, 0.75 m, 0.95 m] }
  max_speed: 1500 rpm
  max_wheel_load: 8000 daN
  spline_torque: 16510 N·m # the design figure for the splines: reported, never judged by
  design_deceleration: 10 ft/s²
  drive: { power: 150 kW, rated_torque: 962 N·m, torque_at_rest: 2406 N·m }
  design_life: { hours: 9309 h } # the shortest-lived bearing, at 1375 rpm
  windage_speed: 1000 rpm # windage_drag is the torque at this speed (project default)
  drag_uncertainty: 10 % # of the energy lost to drag, k = 2 (project default); a configuration may have its own

  # The wheel hangs on a pivoted arm, which a cylinder presses towards the flywheel.
  loading_cylinder:
    bore: 100 mm
    max_pressure: 16 MPa
    wheel_arm: 1125 mm # from the pivot to the wheel's axle
    pivot_to_shaft: 1591 mm
    cylinder_arm: 1050 mm # from the pivot to the rod's end
    pivot_to_anchor: 908.24 mm # from the pivot to the cylinder's fixed end
    frame_angle: 1.0609 rad # 180° less the angles that the two arms make with the shaft and the anchor
    loaded_tyre: 80 % # of the free radius

  # How far a stop may be from the prescribed one and still count.
  tolerances:
    energy: [100 %, 110 %]
    wheel_load: [95 %, 105 %]
    project_default: true

  aircraft:
    t34-mentor:
      tyre_diameter: 505 mm
      conditions:
        landing: { energy: 122 kJ, speed: 24.39 m/s, wheel_load: 400 daN }
        rejected-takeoff: { energy: 318 kJ, speed: 36.14 m/s, wheel_load: 440 daN }
    ms760-paris:
      conditions:
        landing: { energy: 1042 kJ, speed: 32.48 m/s, wheel_load: 1045 daN }
        rejected-takeoff: { energy: 2292 kJ, speed: 34.98 m/s, wheel_load: 1460 daN }
    ia63-pampa:
      conditions:
        landing: { energy: 2655 kJ, speed: 41.15 m/s, wheel_load: 1303 daN }
        rejected-takeoff: { energy: 4045 kJ, speed: 44.39 m/s, wheel_load: 1667 daN }
    a4-skyhawk:
      conditions:
        landing: { energy: 2865 kJ, speed: 28.32 m/s, wheel_load: 3087 daN }
        rejected-takeoff: { energy: 4257 kJ, speed: 35.54 m/s, wheel_load: 3705 daN }
    f27:
      tyre_diameter: 940 mm
      conditions:
        landing: { energy: 3478 kJ, speed: 39.57 m/s, wheel_load: 4643 daN }
        rejected-takeoff: { energy: 4619 kJ, speed: 43.53 m/s, wheel_load: 5096 daN }
    canberra:
      conditions:
        landing: { energy: 13881 kJ, speed: 56.59 m/s, wheel_load: 6060 daN }
        rejected-takeoff: { energy: 22554 kJ, speed: 65.85 m/s, wheel_load: 7270 daN }
    mirage-iii:
      tyre_diameter: 750 mm
      conditions:
        landing: { energy: 17275 kJ, speed: 85.81 m/s, wheel_load: 3200 daN }
        rejected-takeoff: { energy: 33661 kJ, speed: 102.17 m/s, wheel_load: 4567 daN }

procedures:
  stop:
    requirements:
      - metric: mean_deceleration
        min: 10 ft/s²
        source:
          en: MIL-W-5013K, as the dynamometer's design quotes it (10 ft/s²)
          es: MIL-W-5013K, según la cita el diseño del dinamómetro (10 ft/s²)

  spin-up:
    settings: { configuration: II, target_speed: 1000 rpm }
    requirements:
      - metric: peak_shaft_speed
        max: 1500 rpm
        source: { en: Speed limit of the dynamometer's design, es: Límite de velocidad del diseño del dinamómetro }

  coast-down:
    settings: { configuration: II, target_speed: 1000 rpm }
    requirements:
      - metric: drag_share
        max: 5 %
        source: { en: Drag must add little to a brake's work, es: El arrastre debe aportar poco al frenado }
        project_default: true

trigger:
  start: { channel: brake_command, edge: rising }
  duration: 20 s
  armed: false
