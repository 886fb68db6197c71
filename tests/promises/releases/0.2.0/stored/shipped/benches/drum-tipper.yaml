# Two air cylinders raise an arm while a gearmotor tips a 30 US gal drum. It was designed but not built.
# Figures are from Chitiva, Dueñas, Mojica and Luna (Universidad Nacional de Colombia, 2021), unless marked project_default.
version: 1
name: drum-tipper
title: { en: Drum tipper, es: Volteador de tambores }
rig: drum-tipper

channels:
  position: # the drum's height
    { unit: m, accuracy: 0.5 mm, rate: 50 Hz, project_default: true }
  tilt: # from upright
    { unit: deg, accuracy: 0.1 deg, rate: 50 Hz, project_default: true }
  pressure_in: { unit: kPa, range: [0 bar, 10 bar], accuracy: 0.25 % of span, rate: 50 Hz, project_default: true }
  drive_command: { rate: 50 Hz, optional: true }
  arm_angle: { unit: deg, accuracy: 0.1 deg, rate: 50 Hz, optional: true, project_default: true }
  torque: # of the gearmotor
    { unit: N·m, accuracy: 0.5 % of reading, rate: 50 Hz, optional: true, project_default: true }

parameters:
  # Force per cylinder F = (q L sin φ − M) / (d sin β)
  cylinder:
    bore: 80 mm
    rated_pressure: 600 kPa
    lever: 1.0 m # d
    start_angle: 67 deg # β, between the cylinder and the arm
  arm:
    length: 1.5 m # L
    load: 961.4 N # q, for each cylinder
    start_angle: 40 deg # φ, from hanging straight down
    start_moment: 0 N·m # M
  gearmotor: { torque: 90 N·m, speed: 1.49 rpm }
  drum: { mass: 15.87 kg, diameter: 0.46 m, height: 0.73 m, peak_acceleration: 30.54 mrad/s² } # empty
  # The arm's S-curve. Its peak acceleration is held at each end; the time left over goes to four jerk ramps.
  profile: { cycle_time: 35 s, peak_acceleration: 3.84 mrad/s², hold: 3 s, cruise: 20 s }
  design_life: 500000 # cycles

procedures:
  cycle:
    predictions:
      peak_actuator_force: 1100 N # published, at 12 s
    requirements:
      - metric: cycle_time
        min: 30 s
        max: 40 s
        source:
          &design {
            en: "Design of the tipper (Chitiva et al., 2021)",
            es: "Diseño del volteador (Chitiva et al., 2021)",
          }
      - { metric: final_height, min: 0.9 m, max: 1.1 m, source: *design }
      - { metric: final_tilt, min: 105 deg, max: 120 deg, source: *design }
      - metric: peak_inlet_pressure
        max: 600 kPa
        source: { en: Working pressure of the cylinders, es: Presión de trabajo de los cilindros }
